import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from mimolab.views import latex, markup, notation
from mimolab.views.mathml import CAUSE, EFFECT, typeset
from mimolab.worked.phrase import Phrase
from tests.support.strategies import matrices, polynomials


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (ml.Matrix("s^12 - 1/2")[0, 0], r"s^{12} - \tfrac{1}{2}"),
        (ml.Matrix("-2(λ+1)/λ^2")[0, 0], r"-\frac{2(\lambda  + 1)}{\lambda ^{2}}"),
        (ml.Matrix("1/((z-1)(z-2))")[0, 0], r"\frac{1}{(z - 2)(z - 1)}"),
        (ml.Roots("(s+1)^2(s^2+4)"), r"-1\text{ (twice)},\; \pm 2j"),
        (ml.Matrix.zeros(0, 3), r"[\;]_{0 \times 3}"),
        ([[1, 2], [3, 4]], r"\begin{bmatrix} 1 & 2 \\ 3 & 4 \end{bmatrix}"),
    ],
)
def test_latex(value, expected):
    assert ml.latex(value) == expected


def test_a_rounded_value_is_never_shown_as_exact():
    half = ml.Roots("s^2 - 2").inside(ml.Region.left_of(0)).polynomial
    assert ml.latex(half) == r"\approx s + 1.414"


@given(matrices(polynomials(), 2, 2), matrices(polynomials(), 2, 2))
def test_the_latex_of_a_matrix_reads_back(N, D):
    G = N @ D.inv() if D.det() else N
    assert ml.Matrix(ml.latex(G)) == G


def test_an_index_of_two_digits_is_one_subscript():
    assert markup.sentence(Phrase("Use $R_{i}$.", i=12)) == "Use $R_{12}$."


@given(st.text("<>&$\\{}_^*`[]()%# abimgsrc=input", max_size=30))
def test_text_stays_text(typed):
    html = re.sub("</?span>", "", markup.sentence(Phrase("{t}", t=typed)))
    assert not set(html) & set("<>$\\*`[]_")
    commands = set(re.findall(r"\\([a-zA-Z]+)", notation.words(typed)))
    assert commands <= {"text", "lt", "gt", "backslash", "hat"}


def test_a_huge_formula_is_folded():
    huge = ml.Matrix([["(s+1)^60 + 1"] * 6] * 6)
    assert len(markup.values({"P": huge})) < 300
    assert huge._repr_mimebundle_() == {}


def test_results_show_themselves():
    result = ml.smith_form("s, 0; 0, s+1")
    assert "$s(s + 1)$" in result._repr_mimebundle_()["text/markdown"]
    assert r"R_{1} \leftarrow" in result.steps._repr_mimebundle_()["text/markdown"]
    assert result.checks._repr_mimebundle_()["text/markdown"].count("✓") == len(result.checks)
    assert result.form._repr_mimebundle_()["text/latex"].startswith("$")


def test_a_product_of_rounded_matrices_is_marked_once():
    section = ml.cascade_form("(s+4)/(s^3+6s^2+5s+1)").sections[0]
    assert ml.latex(section).count(r"\approx") == 1


@given(st.text("<>&$\\{}_^*`[]()%# abimgsrc=input", max_size=30))
def test_text_stays_text_in_mathml(typed):
    html = typeset(markup.sentence(Phrase("{t} and $x = {t}$", t=typed)))
    tags = set(re.findall(r"<(\w+)", html))
    assert all(tag in ("span", "code") or tag.startswith("m") for tag in tags)
    assert html.count("<math>") + html.count("<code") == 1


def test_a_list_of_roots_can_break_across_lines():
    html = typeset(markup.sentence(Phrase("At {roots}.", roots=ml.Roots([-1, -2, -3]))))
    assert html.count("</math>,</span> ") == 2 and html.endswith("</math>.</span>")


def test_a_marked_matrix_becomes_mathml():
    tex = latex.tex(ml.Matrix("1/s, 0; s+1, 2"), marks={(0, 0): CAUSE, (1, 0): EFFECT})
    root = ElementTree.fromstring(typeset(markup.formula(tex)))
    cells = ["".join(cell.itertext()) for cell in root.iter("mtd")]
    assert cells == ["1s", "0", "s+1", "2"]
    assert [e.get("class") for e in root.iter() if e.get("class")] == [
        "ml-matrix",
        "ml-cause",
        "ml-effect",
    ]


def test_equal_matrices_keep_their_own_letter_and_digits():
    assert [ml.latex(f"{x}, 1/3")[16] for x in "sz"] == ["s", "z"]
    assert "lambda" in ml.latex("λ, 1/3")
    assert "0.33 " in ml.latex("s, 1/3", digits=2) and "0.333 " in ml.latex("s, 1/3", digits=3)
