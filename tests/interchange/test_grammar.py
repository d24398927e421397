"""What people type, and what they mistype."""

import contextlib

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import mimolab as ml
from mimolab.interchange.grammar import parse_entry
from mimolab.interchange.layout import split_matrix
from tests.support.strategies import matrices, polynomials

s, z = sp.symbols("s z")
half = sp.Rational(1, 2)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2s^2+3s", 2 * s**2 + 3 * s),
        ("s**2", s**2),
        ("s(s+1)(s+2)", s * (s + 1) * (s + 2)),
        ("(s+1)s", s**2 + s),
        ("0.1", sp.Rational(1, 10)),
        (".5s", s / 2),
        ("2.", 2),
        ("1e-3", sp.Rational(1, 1000)),
        ("2E+2s", 200 * s),
        ("z^-1", 1 / z),
        ("z⁻²", z**-2),
        ("s^(-2)", s**-2),
        ("s²+s¹⁰", s**2 + s**10),
        ("λ − 1", sp.Symbol("λ") - 1),
        ("lambda^2", sp.Symbol("λ") ** 2),
        ("-s^2", -(s**2)),
        ("-2^2", -4),
        ("1--s", 1 + s),
        ("2*-s", -2 * s),
        ("1/2*s", s / 2),
        ("1/2/s", half / s),
        ("3s/2", 3 * s / 2),
        ("1/s^2", s**-2),
        ("1-s-1", -s),
        ("½s", s / 2),
        ("2×s·s", 2 * s**2),
        ("[s+1]/{s+2}", (s + 1) / (s + 2)),
        ("0^0", 1),
        ("𝑠+１", s + 1),
    ],
)
def test_an_entry_reads_as_on_paper(text, value):
    assert sp.cancel(parse_entry(text).to_sympy() - value) == 0


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("1/2s", ["1/(2s)", "(1/2)s"]),
        ("1/s(s+1)", ["1/(s(s+1))", "(1/s)(s+1)"]),
        ("1/(s+1)(s+2)", ["1/((s+1)(s+2))", "(1/(s+1))(s+2)"]),
        ("2^3^2", ["(a^b)^c", "a^(b^c)"]),
        ("s^2 + 3 s + 1", ["s^2 + 3, s + 1", "s^2+3s+1"]),
    ],
)
def test_an_ambiguous_entry_shows_both_readings(text, readings):
    with pytest.raises(ml.InputError, match="two ways") as caught:
        ml.Matrix(text)
    assert all(reading in str(caught.value) for reading in readings)


@pytest.mark.parametrize(
    "text",
    [
        "s+1, -2; 0, 1/s",
        "[s+1 -2; 0 1/s]",
        "[[s+1, -2], [0, 1/s]]",
        "[[s+1 -2]\n [0 1/s]]",
        "s+1 -2\n0 1/s",
        "s + 1\t-2\r\n0\t1/s\r\n",
        "s + 1   -2\n\n0   1/s",
        "G(s) = [s + 1, -2;\n 0, 1/s];",
        "(s+1, -2; 0, 1/s)",
        "\ufeffs+1,\u00a0−2,\n0, 1/s",
    ],
)
def test_every_layout_gives_the_same_matrix(text):
    assert ml.Matrix(text).to_sympy() == sp.Matrix([[s + 1, -2], [0, 1 / s]])


def test_a_sign_that_clings_starts_an_entry():
    assert split_matrix("[1 -2]") == [["1", "-2"]]
    assert split_matrix("[1 - 2]") == [["1 - 2"]]


@pytest.mark.parametrize(
    ("text", "row", "column", "cause"),
    [
        ("1, 2; 3", 1, None, "1 entry, but row 1 has 2"),
        ("1, 2; 3, 1/0", 1, 1, "division by zero"),
        ("1, 1/(s-s)", 0, 1, "division by zero"),
        ("0^-1", 0, 0, "division by zero"),
        ("1,,2", 0, 1, "empty"),
        ("1; s+", 1, 0, "missing after"),
        ("*s", 0, 0, "missing before"),
        ("1, (s+1", 0, 1, "has no “)”"),
        ("s+1)", 0, 0, "never opened"),
        ("s2", 0, 0, "operator or a comma is missing"),
        ("1.2.3", 0, 0, "operator or a comma is missing"),
        ("s^0.5", 0, 0, "not a whole number"),
        ("2^s", 0, 0, "not a whole number"),
        ("s, z", 0, 1, "one variable"),
        ("s+z", 0, 0, "one variable"),
        ("1+2j", 0, 0, "must be real"),
        ("sin(s)", 0, 0, "“sin”"),
        ("s!", 0, 0, "no meaning"),
        ("1½", None, None, "mixed number"),
        ("  ", None, None, "no matrix yet"),
        ("[1, 2; 3, 4", None, None, "has no “]”"),
        ("s^999999999", 0, 0, "limit of 1000"),
        ("(s^999)^999", 0, 0, "limit of 1000"),
        ("1^999999999", 0, 0, "too large"),
        ("9^999999999", 0, 0, "2000 digits"),
        ("1e999999999", 0, 0, "2000 digits"),
        pytest.param("9" * 5000, 0, 0, "2000 digits", id="long number"),
        pytest.param("(" * 1000 + "s" + ")" * 1000, 0, 0, "nested", id="brackets"),
        pytest.param("1," * 300, None, None, "at most 200", id="wide"),
        pytest.param("1" * 1_000_001, None, None, "longer than", id="long text"),
    ],
)
def test_an_error_gives_the_place_and_the_cause(text, row, column, cause):
    with pytest.raises(ml.InputError) as caught:
        ml.Matrix(text)
    assert (caught.value.row, caught.value.column) == (row, column)
    assert cause in str(caught.value)


def test_places_count_from_one_in_the_message():
    with pytest.raises(ml.InputError, match=r"^B, row 2, column 1: “s” must be a number\.$"):
        ml.StateSpace("0, 1; 0, 0", "1; s")


def test_no_python_is_evaluated(tmp_path):
    target = tmp_path / "made"
    with pytest.raises(ml.InputError):
        ml.Matrix(f"open({str(target)!r}, 'w')")
    assert not target.exists()


@settings(max_examples=200)
@given(st.text("s z12.e0+-*/^()[]{},;\n\t²=\\&%'", max_size=14))
def test_any_text_is_refused_or_read_as_something_that_reads_back(text):
    with contextlib.suppress(ml.InputError):
        matrix = ml.Matrix(text)
        assert 0 in matrix.shape or matrix == str(matrix)


@given(matrices(polynomials(3), 2, 2), st.sampled_from(["1", "3", "0.3", "7s", "(2s+1)^2(s^2+1)"]))
def test_printed_matrices_read_back(P, denominator):
    assert ml.Matrix(str(P / denominator)) == P / denominator
