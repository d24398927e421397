"""Text as other programs write it. Each is read right, or refused with its cause."""

import contextlib

import control
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import mimolab as ml
from mimolab.interchange.reading import raw_plant
from tests.support.strategies import matrices, systems

MODEL = ml.StateSpace("0, 1; -2, -3", "0; 1", "1, 0")
G = "(s+2)/(s^2+3s+2)"
entries = st.sampled_from(
    [0, -1, "-2/3", "0.25", "s", "-s^2+1", "1/s", "-3/(2s+1)^2", "s(s-1)/(s^3+7)", "s^12/5-s/2"]
)
filled = st.tuples(st.integers(1, 3), st.integers(1, 3)).flatmap(lambda n: matrices(entries, *n))


@pytest.mark.parametrize(
    "text",
    [
        "A = [0 1; -2 -3]; B = [0; 1]; C = [1 0]; D = 0;",
        "A=[0,1;-2,-3],B=[0;1],C=[1,0],D=[0]",
        "a = [0 1; -2 -3]\nb = [0 1]'\nc = [1 0]\n",
        "A = 0, 1; -2, -3\nB = 0; 1\nC = 1, 0",
        """%% A spring; it's damped (lightly
        clear all; close all; clc
        k = 2; c = 3; m = 1;   % N/m, Ns/m and kg, so u = force
        %{
        A = [9];
        %}
        A = [0 1   % first row
             -k/m ... the rest follows
             -c/m];
        B = [0; 1/m];  # Octave's comment
        C = [eye(1) zeros(1,1)];
        sys = ss(A, B, C, 0, 'StateName', {'position', 'speed'});
        p = eig(A)
        figure; step(sys); title('100% (done')
        """,
        ">> A = [0 1;-2 -3];\n>> B = [0;1];\n>> C = [1 0];",
        "A =\n\n     0     1\n    -2    -3\n\nB =\n\n     0\n     1\n\nC =\n\n     1     0\n",
        "A =\n\n   1.0e+03 *\n\n   0   0.0010\n  -0.0020  -0.0030\nB = [0;1]; C = [1 0]",
        "sys =\n\n  A =\n       x1  x2\n   x1   0   1\n   x2  -2  -3\n\n  B =\n       u1\n"
        "   x1   0\n   x2   1\n\n  C =\n       x1  x2\n   y1   1   0\n\n  D =\n       u1\n"
        "   y1   0\n\nContinuous-time state-space model.",
        "ss([0 1; -2 -3], [0; 1], [1 0], [])",
        "A = zeros(2); A(1,2) = 1; A(2,1) = -2; A(2,2) = -3; B = [0;1]; C = B'*[0 1; 1 0];",
        "A = -[0 -2; 4 6]/2; B = diag([5 1])*[0; 1]; C = [0 -1] + 1;",
        "import numpy as np\nA = np.array([[0, 1], [-2, -3]])\nB = np.array([[0, 1]]).T\n"
        "C = np.array([1., 0.])\nplant = ct.ss(A, B, C, np.zeros((1, 1)))",
        r"A = \begin{bmatrix} 0 & 1 \\ -2 & -3 \end{bmatrix}, \quad"
        r"B = \begin{bmatrix} 0 \\ 1 \end{bmatrix} \mathbf{C} = \begin{pmatrix}1&0\end{pmatrix}.",
        "A\n0\t1\n-2\t-3\n\nB\n0\n1\n\nC\n1\t0\n",
        repr(MODEL),
        str(MODEL.to_control()),
    ],
    ids=range(17),
)
def test_a_model_in_every_notation(text):
    assert ml.read_plant(text) == MODEL


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        ("tf([1 2],[1 3 2])", G),
        ("num = [1 2]; den = conv([1 1], [1 2]); G = tf(num, den)", G),
        ("num = [1, 2]\nden = [1, 3, 2]", G),
        ("s = tf('s');\nG = (s + 2) / (s^2 + 3*s +2);", G),
        ("p = tf('s'); a = 2; G = (p+a)/(p^2 + (a+1)p + a)", G),
        ("syms s\nG = [1/(s+1) s^2; -1 -s]", "1/(s+1), s^2; -1, -s"),
        ("zpk(-2, [-1 -2], 1)", G),
        ("zpk([], [0 -1+2i -1-2i], -5)", "-5/(s(s^2+2s+5))"),
        ("tf({1, [1 0]; -2 0}, {[1 1], [1 2]; 1 1})", "1/(s+1), s/(s+2); -2, 0"),
        ("tf({1; [1 0]}, [1 1])", "1/(s+1); s/(s+1)"),
        ("ct.tf([[[1], [1, 0]]], [[[1, 1], [1, 2]]])", "1/(s+1), s/(s+2)"),
        (
            "g1 = tf(1,[1 1]); g2 = tf(2,[1 0]); G = [g1 -g2; 0 g1*g2]",
            "1/(s+1), -2/s; 0, 2/(s^2+s)",
        ),
        ("G(1,1) = tf(1,[1 0]); G(2,2) = tf(3,1);", "1/s, 0; 0, 3"),
        ("G = 1/(s+1)*[1 2; s-1 0]", "1/(s+1), 2/(s+1); (s-1)/(s+1), 0"),
        ("G = tf(1,[1 0]); K = tf(2,[1 1]); K", "2/(s+1)"),
        ("a = -2; G = [a^2, 2a, 1-a, 1/a, a(s+1)]", "4, -4, 3, -1/2, -2s-2"),
        ("G = [1 2] - [s-1 -1]", "2-s, 3"),
        ("G = [1 2]./[s s+1]", "1/s, 2/(s+1)"),
        ("a = 2; b = 3; c = 4; G = [a b; c 0]", "2, 3; 4, 0"),
        ("G = [s+1]/{s + 2}*s^{2}", "s^2(s+1)/(s+2)"),
        ("[1, 2 -3]", "1, 2, -3"),
        ("tf(1, [1 -0.5], 0.1)", "1/(z-0.5)"),
        ("tf(1, [1 1], -1, 'InputDelay', 2)", "1/(z^2(z+1))"),
        (
            "G =\n\n      s + 2\n  -------------\n  s^2 + 3 s + 2\n\n"
            "Continuous-time transfer function.",
            G,
        ),
        (str(control.tf([2, 0], [1, -0.5], 0.1)), "2z/(z-0.5)"),
        (
            r"$$G(s) = \frac{1}{s+1}"
            r"\begin{bmatrix} 1 & 2s \\[2pt] 0 & s^{2} \\ \end{bmatrix}$$",
            "1/(s+1), 2s/(s+1); 0, s^2/(s+1)",
        ),
        (
            r"\left[\begin{array}{c|c} \dfrac{s}{2\left(s+1\right)}"
            r"& -\tfrac12 s \end{array}\right]",
            "s/(2s+2), -s/2",
        ),
        (r"\begin{pmatrix} \lambda^2 & 0{,}5 \cdot 10^{-1} \end{pmatrix}^T", "λ^2; 0.05"),
        (r"\frac{1}{1 + \frac{1}{s}}", "s/(s+1)"),
        ("array([[1., 2.],\n       [3., 4.]], dtype=float32)", "1, 2; 3, 4"),
        ("[[np.float64(0.5), np.int64(2)]]", "0.5, 2"),
        ("Matrix([s, Rational(1, 2)])", "s; 1/2"),
        ("1/(S+1), S^2", "1/(s+1), s^2"),
        ("s + 1\t2 s\n-1\t0,5\n", "s+1, 2s; -1, 0.5"),
        ("\tu1\tu2\r\ny1\t1\t2\r\n\t\t\r\ny2\t3\t4\r\n", "1, 2; 3, 4"),
        ("0,5;1\n2;3,25", "0.5, 1; 2, 3.25"),
        ("Distillation column\n1 2\n3 4", "1, 2; 3, 4"),
    ],
    ids=range(37),
)
def test_a_matrix_in_every_notation(text, matrix):
    assert ml.Matrix(text) == ml.Matrix(matrix)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("G = tf(1,[1 0]); K = tf(2,[1 1]);", "defines G and K"),
        ("G = tf(1,[1 0]); Gc = d2c(G);", "“d2c” is not understood"),
        ("G = tf(1,[1 0]); G = balred(G, 1);", "“balred” is not understood"),
        ("g = tf(1,[1 0]); w = erf(2); G = [g w]", r"w: .*“erf”.*line 1"),
        ("G = tf(1,[1 0]); G.Ts = 3;", "G.Ts"),
        ("G = tf(1,[1 0]); set(G, 'den', [1 3])", "not understood"),
        ("tf([1 2], [1 3], 1, 'Variable', 'z^-1')", "option “variable”"),
        ("A = 1; B = 1; Ts = 0.1;", r"ss\(A, B, \[\], \[\], Ts\)"),
        ("A = 1; B = 1; for k = 1:n\nA = 2*A; end", "for k"),
        ("A = [1 2; 3]; B = [1; 1]", "A, row 2"),
        ("A = eye(2); B = [1; 1/0]", "B, row 2, column 1"),
        ("A = eye(2); B = [1; 2; 3]", "B: it has 3 rows"),
        ("A = [1 2]; G = A(3)", "out of range"),
        ("A = [1 2; 3 4]; G = A^0.5", "whole number"),
        ("G = [1 2]/2s", "two ways"),
        ("G = 1/s; sin(s)", "sin"),
        ("A = 1 2\nNaN 3", "finite"),
        ("A =\n Columns 1 through 2\n 1 2\n Column 3\n 3", "Columns 1"),
        ("G = np.array([[1, 2], [3, 4]]) ^ 2", r"write \*\*"),
        ("G = zeros(99999)", "at most 200"),
        ("a = s;" + "a = a*a + a;" * 60, "too long|nested|limit"),
        ("G = " + "[" * 1000 + "1" + "]" * 1000, "nested"),
        (np.array2string(np.eye(40), threshold=9), "left out"),
        ("G = __import__('os').getcwd()", "not understood"),
        (r"\begin{vmatrix} 1 \end{vmatrix}", "vmatrix"),
        (r"\begin{bmatrix} \input{x} \end{bmatrix}", "input"),
        (r"\frac{1}{s", "two arguments"),
        (r"2\frac{1}{2}", "mixed number"),
        ("1,5;2,5\n3,5;4,5", "decimal commas"),
        ("1,234\t2\n3\t4", "thousands"),
        ("1\t01/02/2024", "date"),
        ("1\t\t2\n3\t4\t5", "column 2.*empty"),
        ("50%, 1", "%"),
        ("ss+1\n2", "“ss”"),
    ],
    ids=lambda value: value[:20],
)
def test_nothing_is_misread_in_silence(text, cause):
    with pytest.raises(ml.InputError, match=cause):
        ml.read_plant(text)


@given(filled, st.sampled_from(["s", "z"]))
def test_round_trips_through_printed_text(M, letter):
    M = M(letter)
    exact = M.to_sympy()
    drawn = sp.pretty(exact, use_unicode=True, wrap_line=False)
    for text in (
        M.to_matlab(),
        repr(M),
        ml.latex(M),
        str(exact),
        repr(exact),
        sp.latex(exact),
        drawn,
    ):
        assert ml.Matrix(text) == M


@given(systems())
def test_models_round_trip_through_matlab_and_latex(X):
    if X.order and not X.discrete:
        assert ml.read_plant(ml.latex(X)) == X
    assert ml.read_plant(X.to_matlab()) == X


@pytest.mark.parametrize("show", [str, repr, np.ndarray.tolist])
def test_numpy_output_with_wrapped_rows(show):
    for array in (np.arange(-30, 30).reshape(2, 30) / 4, np.array([[1e-9, -2.5], [-1e6, 0]])):
        assert ml.Matrix(str(show(array))) == ml.Matrix(array)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A\n0\t1\n-2\ts\n\nB\n0\n1", "A, row 2, column 2: “s” must be a number"),
        ("A\n0\t1\n-2\t-3\n\nB\n0\n1\n2", "B: it has 3 rows but needs 2"),
    ],
)
def test_a_faulty_model_is_refused_where_only_its_transfer_matrix_is_needed(text, cause):
    with pytest.raises(ml.InputError, match=cause):
        ml.smith_mcmillan_form(text)


def test_functions_use_a_pasted_model_as_it_is_given():
    text = "A = [-1 0; 0 5]; B = [1; 0]; C = [1 1]; % so u = force, y = x1 + x2"
    assert ml.poles(text) == [-1, 5] and ml.zeros(text, "input_decoupling") == [5]
    assert ml.kronecker_indices(text).hidden_modes == ml.root_locus(text).fixed_poles == [5]
    assert ml.smith_mcmillan_form(text).form == "1/(s+1)"
    with pytest.raises(ml.InputError, match="state-space model"):
        ml.Matrix(text)


FRAGMENTS = [
    "A=",
    "B=",
    "G=",
    "G(1,2)=",
    "A",
    "G",
    "s",
    "z",
    "1",
    "-2",
    "0.5",
    "+",
    "*",
    "/",
    "^",
    "'",
    ",",
    ";",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "[1]",
    "[]",
    "tf(",
    "ss(",
    "zpk(",
    "eye(",
    "diag(",
    "conv(",
    "Matrix(",
    "'s'",
    "...",
    "%",
    "\\frac",
    "\\begin{bmatrix}",
    "\\end{bmatrix}",
    "&",
    "\\\\",
    "⎡",
    "⎦",
    "─",
    "---",
    "u1",
    "exp(",
    "@",
    ".",
    " ",
    "\n",
    "\t",
    '"',
]


@settings(max_examples=200)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=12).map("".join))
def test_any_mixture_gives_a_plant_or_a_message(text):
    with contextlib.suppress(ml.InputError):
        assert isinstance(ml.read_plant(text, pade=1), ml.Matrix | ml.StateSpace)


@pytest.mark.parametrize(
    ("script", "entries"),
    [
        ("a = -1; A = [a 2; 0 a]", [["-1", "2"], ["0", "-1"]]),
        ("A = -[1 2; 0 -3]", [["-1", "-2"], ["0", "3"]]),
        ("G = tf([-1], [1 -1])", [["-1/(s - 1)"]]),
        ("G = zpk([], [-1], -1)", [["-1/(s + 1)"]]),
        ("a = (s+1); G = [a, 1/a, -a, a^2]", [["s+1", "1/(s+1)", "-(s+1)", "(s+1)^2"]]),
    ],
)
def test_a_script_gives_cells_with_just_the_brackets_that_they_need(script, entries):
    assert raw_plant(script).table.rows == entries
