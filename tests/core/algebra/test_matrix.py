"""The matrix type, against SymPy."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from tests.support.reference import over_field, s
from tests.support.strategies import matrices, numbers

entries = st.sampled_from([0, 0, 1, -2, "1/2", "s", "s+1", "1/s", "s/(s+1)", "s^2-1"])


def same(matrix, reference):
    return matrix.shape == reference.shape and (over_field(matrix) - reference).is_zero_matrix


@given(st.data(), st.sampled_from([numbers, entries]), st.tuples(*[st.integers(0, 3)] * 3))
def test_arithmetic_agrees_with_sympy(data, kind, sizes):
    m, n, p = sizes
    A, B, C = (data.draw(matrices(kind, *shape)) for shape in ((m, n), (m, n), (n, p)))
    a, b, c = map(over_field, (A, B, C))
    assert same(A + B, a + b) and same(A - B, a - b) and same(A @ C, a * c)
    assert same(A.T, a.transpose()) and same(ml.Matrix.hstack(A, B), a.hstack(b))


@given(matrices(entries) | matrices(numbers))
def test_rank_and_kernel(M):
    assert M.rank() == over_field(M).rank()
    kernel = M.kernel()
    assert (M @ kernel).is_zero and kernel.rank() == kernel.shape[1] == M.shape[1] - M.rank()


@given(st.integers(0, 3).flatmap(lambda n: matrices(entries, n, n) | matrices(numbers, n, n)))
def test_determinant_and_inverse(M):
    assert over_field(ml.Matrix(M.det())).det() == over_field(M).det()
    if M.det():
        assert M @ M.inv() == ml.Matrix.identity(M.shape[0])
    else:
        with pytest.raises(ml.InputError, match=f"rank {M.rank()}"):
            M.inv()


@given(matrices(entries))
def test_sympy_pickle_and_hash_round_trips(M):
    for copy in (ml.Matrix(M.to_sympy()), pickle.loads(pickle.dumps(M))):
        assert copy == M and hash(copy) == hash(M)


@pytest.mark.parametrize(
    "tenth",
    [0.1, np.float32(0.1), Decimal("0.1"), Fraction(1, 10), sp.Float(0.1), 0.1 + 0j, "1e-1"],
    ids=repr,
)
def test_a_tenth_is_exactly_a_tenth(tenth):
    assert ml.Matrix([[tenth]]).to_sympy() == sp.Matrix([sp.Rational(1, 10)])


def test_ranks_are_exact():
    assert ml.Matrix(np.array([[0.1, 0.2], [0.3, 0.6]])).rank() == 1
    assert ml.Matrix("1, 1; 1, 1 + 10^-40").rank() == 2


def test_numpy_arrays_of_every_kind():
    assert ml.Matrix(np.eye(2, dtype=bool)) == ml.Matrix(np.eye(2, dtype=np.uint8)) == "1, 0; 0, 1"
    assert ml.Matrix(np.zeros((0, 3))).shape == (0, 3)
    assert np.array([[1, 2]]) @ ml.Matrix("s; 1") == "s + 2"


def test_symbols_come_back_plain():
    fancy = sp.Symbol("s", positive=True)
    assert ml.Matrix(sp.Matrix([1 / (fancy + 1)])).to_sympy().free_symbols == {s}


def test_indexing_and_substitution():
    M = ml.Matrix("1, 1/s, 3; 4, 5, s")
    assert M[0, 1] == "1/s" and M[-1, -1] == s
    assert M[1] == "4, 5, s" and M[:, 0] == "1; 4" and M[[1, 0], [2]] == "s; 3"
    assert M[:0].shape == (0, 3)
    assert M(2) == "1, 0.5, 3; 4, 5, 2"
    with pytest.raises(IndexError):
        M[2, 0]
    with pytest.raises(AttributeError):
        M.shape = (3, 2)


def test_the_letter_is_kept_and_only_z_differs():
    assert str(ml.Matrix("λ, 1").T @ ml.Matrix("2")) == "2λ; 2"
    assert ml.Matrix("λ") == ml.Matrix("s") != ml.Matrix("z")


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: ml.Matrix("1, 2") + "1; 2", "1×2 matrix and a 2×1"),
        (lambda: ml.Matrix("1, 2") @ "1, 2", "cannot multiply"),
        (lambda: ml.Matrix("1") * ml.Matrix("1"), "use @"),
        (lambda: ml.Matrix("1, 2").det(), "square"),
        (lambda: ml.Matrix("s") + "z", "cannot be mixed"),
        (lambda: ml.Matrix("1/s")(0), "pole"),
        (lambda: ml.Matrix("s") / 0, "by zero"),
        (lambda: ml.Matrix("s").to_numpy(), "depends on s"),
        (lambda: ml.Matrix([[1, 2], [3]]), "Row 2"),
        (lambda: ml.Matrix([[1, np.nan]]), "column 2.*finite"),
        (lambda: ml.Matrix([[1j]]), "complex"),
        (lambda: ml.Matrix(None), "NoneType"),
        (lambda: ml.Matrix(np.zeros((2, 2, 2))), "3 dimensions"),
        (lambda: ml.Matrix([sp.sqrt(2)]), "rational"),
        (lambda: ml.Matrix([s**10**9]), "limit"),
    ],
)
def test_misuse_is_explained(action, cause):
    with pytest.raises(ml.InputError, match=cause):
        action()


def test_a_matrix_has_a_value_at_a_complex_point():
    G = ml.examples.ethanol_column
    exact = G.to_sympy().subs(s, sp.Rational(1, 2) - 3 * sp.I)
    assert np.allclose(G(0.5 - 3j), np.array(exact.evalf(20), complex), rtol=1e-14, atol=0)
    with pytest.raises(ml.InputError, match="is a pole"):
        ml.Matrix("1/(s^2+2s+5)")(-1 + 2j)
