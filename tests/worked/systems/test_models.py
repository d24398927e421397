"""Models, minimal realisations, poles and zeros, against their definitions."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from tests.support import reference
from tests.support.reference import krylov_rank
from tests.support.strategies import matrices, systems

proper = st.sampled_from([0, 1, "1/s", "2/(s+1)", "s/(s+1)", "(s+1)/s^2", "1/(s^2+s+3)"])


@given(matrices(proper))
def test_a_minimal_realisation_has_as_many_states_as_there_are_poles(G):
    result = ml.minimal_realization(G)
    assert result.system.transfer_matrix() == G and result.checks
    assert ml.poles(result.system).to_sympy() == reference.pole_polynomial(G)
    assert result.system.order == ml.mcmillan_degree(G)


@given(systems())
def test_the_parts_keep_the_transfer_matrix_and_the_time_base(X):
    reached, seen = ml.controllable_part(X), ml.observable_part(X)
    assert reached.system.order == krylov_rank(X.A, X.B)
    assert seen.system.order == krylov_rank(X.A.T, X.C.T)
    for part in (reached, seen, ml.minimal_realization(X)):
        assert part.system.transfer_matrix() == X.transfer_matrix() and part.checks
        assert part.system.discrete == X.discrete


def test_stability_follows_the_letter():
    assert ml.poles("1/(z-0.5)").is_stable and not ml.poles("1/(s-0.5)").is_stable
    assert not ml.poles(ml.StateSpace(-2, 1, discrete=True)).is_stable


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: ml.StateSpace("1, 2", "1"), "A: it must be square"),
        (lambda: ml.StateSpace("1", "1; 2"), "B: it has 2 rows but needs 1"),
        (lambda: ml.StateSpace("1", "1", "1, 2"), "C: it has 2 columns"),
        (lambda: ml.StateSpace("1", "1", "1", "1, 2"), "D: it has 2 columns"),
        (lambda: ml.minimal_realization("1, s^2/(s+1)"), "column 2.*improper"),
        (lambda: ml.zeros("1/s", "blocking"), "kind.*invariant"),
    ],
)
def test_misuse_is_explained(action, cause):
    with pytest.raises(ml.InputError, match=cause):
        action()


@pytest.mark.parametrize(
    ("source", "cyclic"),
    [
        ("1, 1; 0, 1", True),
        ("1, 0; 0, 1", False),
        ("0, 2, 0, 0; 1, 0, 0, 0; 0, 0, 0, 2; 0, 0, 1, 0", False),
        ("0, 2, 1, 0; 1, 0, 0, 1; 0, 0, 0, 2; 0, 0, 1, 0", True),
        ("s, 1; 0, s", True),
        ("z^2 + 1, 0; z^2 + 1, z^3 + z", False),
        ("1, s; 0, 1", True),
        ("1/s, 0; 0, 1/s", False),
        ("1/s, 1/s; 1/s, 1/s", True),
        ("y1' = u; y2' = u", False),
    ],
)
def test_cyclicity(source, cyclic):
    assert ml.is_cyclic(source) is cyclic


@given(systems())
def test_a_cyclic_matrix_has_one_invariant_polynomial(system):
    pencil = ml.Matrix.identity(system.order) * "s" - system.A
    count = sum(p.degree > 0 for p in ml.smith_form(pencil).invariant_polynomials)
    assert ml.is_cyclic(system) == ml.is_cyclic(system.A) == ml.is_cyclic(pencil) == (count <= 1)


@pytest.mark.parametrize(("source", "cause"), [("1, 2", "square"), ("s, s; 1, 1", "determinant")])
def test_cyclicity_needs_a_square_nonsingular_matrix(source, cause):
    with pytest.raises(ml.InputError, match=cause):
        ml.is_cyclic(source)
