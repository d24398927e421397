import pickle

import pytest
from hypothesis import given

import mimolab as ml
from mimolab import Matrix, Subspace
from tests.support.strategies import matrices

spans = matrices(rows=4, largest=4)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_the_origin_and_the_whole_space(n):
    zero, whole = Subspace.zero(n), Subspace.whole(n)
    assert (zero.dim, whole.dim, zero.basis.shape) == (0, n, (n, 0))
    assert zero.perp == whole == zero + whole
    assert whole.perp == zero == zero & whole
    assert (zero < whole) == (whole > zero) == (n > 0)


@given(spans, spans)
def test_sums_and_intersections_have_the_ranks_that_sympy_finds(P, Q):
    V, W = Subspace(P), Subspace(Q)
    p, q, both = (M.to_sympy().rank() for M in (P, Q, Matrix.hstack(P, Q)))
    assert (V.dim, (V + W).dim, (V & W).dim) == (p, both, p + q - both)
    assert V & W <= V <= V + W >= W >= V & W
    assert (V + W).perp == V.perp & W.perp
    assert V.dim_modulo(W) == both - q
    assert (V <= W) == (both == q)


@given(spans)
def test_equal_subspaces_have_one_basis(P):
    V = Subspace(P)
    again = Subspace(Matrix.hstack(P[:, ::-1] * 3, P))
    assert (again, again.basis, hash(again)) == (V, V.basis, hash(V))
    assert Subspace.kernel(V.equations) == V == pickle.loads(pickle.dumps(V))
    assert P in V


@given(matrices(rows=4, columns=3), spans)
def test_a_preimage_is_all_that_maps_inside(M, P):
    V = Subspace(P)
    assert V.preimage(M).image(M) == V & M
    assert Subspace.kernel(M) <= V.preimage(M)


@given(matrices(rows=4, columns=4))
def test_induced_maps_split_the_characteristic_polynomial(A):
    part, whole = Subspace(A @ A - A), Subspace.whole(4)
    assert A @ part.basis == part.basis @ part.induced(A)
    rest, quotient = whole.beyond(part), whole.induced(A, modulo=part)
    assert A @ rest - rest @ quotient in part
    assert part.induced(A).charpoly() * quotient.charpoly() == A.charpoly()


def test_text():
    assert str(Subspace("2; 4")) == "im [1; 2]"
    assert repr(Subspace("0; 0")) == "Subspace.zero(2)"
    assert [3, 6] in Subspace("1; 2")


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Subspace("s; 1"), "must be a number"),
        (lambda: Subspace("1; 0") + Subspace("1; 0; 0"), "different spaces"),
        (lambda: Subspace("1; 0").beyond(Subspace("0; 1")), "inside the first"),
        (lambda: Subspace("1; 0").induced("0, 0; 1, 0"), "leaves invariant"),
    ],
)
def test_bad_input(attempt, cause):
    with pytest.raises(ml.InputError, match=cause):
        attempt()
