"""A short script cannot ask for unbounded depth, size or work."""

import pytest

import mimolab as ml
from mimolab.interchange.scripts import budget
from mimolab.interchange.text import raw_of_text

DEEP = "(" * 45 + "{}" + ")" * 45
RUNAWAYS = {
    "brackets.m": ("G = " + "(" * 1500 + "1" + ")" * 1500, "nested"),
    "matrices.m": ("G = " + "[" * 1500 + "1" + "]" * 1500, "nested"),
    "signs.m": ("G = " + "- " * 1500 + "1", "nested"),
    "transposes.m": ("a = 1; G = a" + ".'" * 3000, "nested"),
    "fields.m": ("p" + ".a" * 3000 + " = 1; G = p", "not understood"),
    "blocks.m": ("if 1\n" * 3000 + "G = 1\n" + "end\n" * 3000, "nested"),
    "size.m": ("G = zeros(1e9)", "at most|more than"),
    "range.m": ("G = 1:1e12", "at most|more than"),
    "index.m": ("G = 1; G(1e9, 1e9) = 1", "at most|more than"),
    "doubling.m": ("G = 1;" + "G = [G G; G G];" * 60, "at most|more than"),
    "kron.m": ("G = kron(ones(150), ones(150))", "at most|more than"),
    "squaring.m": ("G = 3;" + "G = G*G;" * 60, "digits"),
    "power.m": ("G = [1 2; 3 4]^1e9", "digits"),
    "formula.m": ("G = a + b;" + "G = G*G + G;" * 60, "too long"),
    "derivatives.m": ("syms dq; G = tan(dq);" + "G = diff(G*G, dq);" * 60, "too long|too many"),
    "states.m": ("G = ss(1, 1, 1, 0); for k = 1:60, G = G*G; end", "at most|more than|too long"),
    "loops.m": ("G = 1;" + "for k = 1:9\n" * 20 + "G = G + 1;\n" + "end\n" * 20, "not followed"),
    "calls.m": ("G = f(1);\nfunction y = f(x)\ny = f(f(x), f(x), f(x), f(x));\nend", "deep|long"),
    "deep calls.m": (f"G = f(1);\nfunction y = f(x)\ny = {DEEP.format('f(x)')};\nend", "deep"),
    "brackets.py": ("G = " + "[" * 1500 + "1" + "]" * 1500, "nested"),
    "signs.py": ("G = " + "-" * 500 + "1", "nested"),
    "attributes.py": ("a = 1\nG = a" + ".T" * 2000, "nested"),
    "branches.py": ("G = 0\nif x: pass\n" + "elif x: G = 1\n" * 300, "nested|not followed"),
    "list.py": ("G = [1]*10**9", "at most|more than"),
    "lists.py": ("G = [1]\n" + "G = [G, G]\n" * 60, "matrix"),
    "power.py": ("G = 9**9**9", "too large"),
    "size.py": ("G = np.ones((200, 200, 200))", "at most"),
    "range.py": ("G = 0\nfor k in range(10**30): G += 1", "not followed"),
    "calls.py": ("def f(x):\n  return f(f(f(f(f(x)))))\nG = f(1)", "deep|long"),
    "deep calls.py": (f"def f(x):\n  return {'-' * 45}f(x)\nG = f(1)", "deep"),
}


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_is_refused_with_its_cause(name, monkeypatch):
    monkeypatch.setattr(budget, "_UNITS", 1_000_000)
    text, cause = RUNAWAYS[name]
    with pytest.raises(ml.InputError, match=cause):
        ml.read_plant(raw_of_text(text, "G", suffix=name[name.index(".") :]))


@pytest.mark.parametrize("suffix", [".m", ".py"])
def test_a_long_chain_of_statements_needs_no_recursion(suffix):
    text = "G = 0\n" + "G = G + 1\n" * 1100
    assert ml.read_plant(raw_of_text(text, "G", suffix=suffix)) == ml.Matrix("1100")


def test_a_runaway_elsewhere_does_not_matter():
    assert ml.read_plant("t = 0:1e-9:1e9; X = zeros(1e9); G = tf(1, [1 2]);") == ml.Matrix(
        "1/(s+2)"
    )
