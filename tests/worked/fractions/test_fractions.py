"""Matrix fractions, canonical forms and the structure theorem."""

import pickle
from dataclasses import replace

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import mimolab as ml
from tests.support.strategies import matrices, numbers, polynomials, systems, unimodular_matrices
from tests.support.worked import worked

ANTSAKLIS = "(s^2+s+1)/s^2, (s+1)/s^3"
TSAY = ml.StateSpace(
    "-1,0,-2,5,-9; 0,-1,4,-8,14; 0,0,1,-4,7; 0,0,0,-1,6; 0,0,0,0,2",
    "4,-3,-2; -1,1,1; -1,3,5; 2,1,4; 1,0,1",
    "1,-1,4,-5,11; 0,1,-1,4,-5",
)
rational = st.builds("({})/({})".format, polynomials(), st.sampled_from(["1", "s", "s+1", "s^2-2"]))


@worked("characteristic_matrix")
def test_worked_characteristic_matrix(given, expect):
    system = ml.StateSpace(**given)
    right, left = ml.characteristic_matrix(system), ml.characteristic_matrix(system.dual(), "left")
    assert (right.N, right.D) == (left.N.T, left.D.T) == (expect["N"], expect["D"])
    assert right.checks and left.checks


@worked("minimal_realization")
def test_worked_order_by_every_route(given, expect):
    G, order = given["G"], expect["order"]
    assert ml.minimal_realization(G).system.order == order
    assert ml.right_mfd(G).D.det().degree == ml.left_mfd(G).D.det().degree == order
    assert ml.least_order(G).system.order == ml.least_order(G, "left").system.order == order


def test_the_controller_form_in_tsay():
    form = ml.controller_form(TSAY)
    assert form.indices == (2, 3, 0)
    assert form.system == ml.StateSpace(
        "0,1,0,0,0; 2,1,0,0,0; 0,0,0,1,0; 0,0,0,0,1; 0,0,1,1,-1",
        "0,0,0; 1,0,1; 0,0,0; 0,0,0; 0,1,2",
        "-4,2,-2,3,3; 0,3,0,2,2",
    )


@pytest.mark.parametrize(
    ("order", "indices", "D", "N", "C"),
    [
        (
            [1, 2, 0],
            (0, 3, 2),
            "1, 0, 0; 2, s^3+s^2-s-1, -2s^2+2s+4; -1, 0, s^2-s-2",
            "0, 3s^2+3s-2, 2s-4; 0, 2s^2+2s, 3s",
            "-2,3,3,-4,2; 0,2,2,0,3",
        ),
        (
            [2, 0, 1],
            (2, 0, 3),
            "s^2-s-2, 1/2, -3s-3; 0, 1, 0; 0, -1/2, s^3+s^2-s-1",
            "2s-4, 0, 8s^2+6s-12; 3s, 0, 7s^2+10s",
            "-4,2,-12,6,8; 0,3,0,10,7",
        ),
    ],
)
def test_the_other_input_orders_in_tsay(order, indices, D, N, C):
    fraction, form = ml.characteristic_matrix(TSAY, order=order), ml.controller_form(TSAY, order)
    assert fraction.indices == form.indices == indices
    assert (fraction.D, fraction.N, form.system.C) == (D, N, C)


def test_the_realisations_in_antsaklis():
    by_columns = ml.realize_fraction("s^2+s+1, s+1", "s^2, 0; 0, s^3")
    assert by_columns.system == ml.StateSpace(
        "0,1,0,0,0; 0,0,0,0,0; 0,0,0,1,0; 0,0,0,0,1; 0,0,0,0,0",
        "0,0; 1,0; 0,0; 0,0; 0,1",
        "1,1,1,1,0",
        "1,0",
    )
    assert by_columns.reason.endswith("and is controllable.")
    minimal = ml.StateSpace("0,1,0; 0,0,1; 0,0,0", "0,0; 1,0; 0,1", "1,1,0", "1,0")
    assert ml.controller_form(ANTSAKLIS).system == minimal
    observer = ml.StateSpace("0,0,0; 1,0,0; 0,1,0", "0,1; 1,1; 1,0", "0,0,1", "1,0")
    assert ml.realize_fraction("s(s^2+s+1), s+1", "s^3", "left").system == observer
    assert ml.observer_form(ANTSAKLIS).system == observer
    least = ml.least_order(ANTSAKLIS)
    assert (least.source.order, least.system.P, least.system.R) == (
        5,
        "s^2, -1; 0, s",
        "s^2+s+1, -1",
    )
    assert ml.least_order(ANTSAKLIS, "left").removed == []


def test_a_canonical_fraction_keeps_unobservable_modes_and_says_so():
    system = ml.StateSpace("0,1,0; 0,0,1; 0,-6,-5", "0;0;1", "2,3,1")
    kept, dropped = ml.characteristic_matrix(system), ml.characteristic_matrix(system, "left")
    assert (kept.N, kept.D, kept.common_modes) == ("(s+1)(s+2)", "s(s+2)(s+3)", [-2])
    assert "keeps the unobservable modes, -2" in str(kept.verdict)
    assert "leaves out the unobservable modes, -2" in str(dropped.verdict)
    assert dropped.D == ml.right_mfd(system).D == "s(s+3)"


@given(matrices(rational, largest=2))
def test_coprime_fractions_of_any_rational_matrix(G):
    right, left, poles = ml.right_mfd(G), ml.left_mfd(G), ml.smith_mcmillan_form(G).poles
    assert right.N @ right.D.inv() == left.D.inv() @ left.N == G
    assert ml.gcrd(right.D, right.N).coprime and ml.gcld(left.D, left.N).coprime
    assert ml.is_popov_form(right.D, "column") and ml.is_popov_form(left.D)
    assert poles == right.D.det() == left.D.det() == ml.characteristic_polynomial(G)
    assert right.checks and left.checks and repr(left) and repr(left.steps)
    assert right.description.transfer_matrix() == left.description.transfer_matrix() == G
    identity = ml.doubly_coprime(G)
    assert identity.right @ identity.left == ml.Matrix.identity(sum(G.shape))
    assert identity.checks and repr(identity) and repr(identity.steps)


@given(systems(), st.data())
def test_forms_and_fractions_agree_in_any_basis_and_order(system, data):
    order = data.draw(st.permutations(range(system.shape[1])))
    T = data.draw(unimodular_matrices(system.order, numbers))
    moved = system.like(T @ system.A @ T.inv(), T @ system.B, system.C @ T.inv(), system.D)
    fraction, form = ml.characteristic_matrix(system, order=order), ml.controller_form(moved, order)
    again = ml.characteristic_matrix(moved, order=order)
    assert (fraction.N, fraction.D) == (again.N, again.D)
    assert form.hidden_modes == ml.zeros(system, "input_decoupling")
    n, back = sum(form.indices), ml.realize_fraction(fraction.N, fraction.D)
    model = form.system
    assert (
        model.A[:n, :n],
        model.B[:n],
        model.C[:, :n],
    ) == (back.system.A, back.system.B, back.system.C)
    observer = ml.observer_form(moved.dual(), order)
    assert observer.system == model.dual()
    for result in (fraction, form, back, observer):
        assert result.checks and repr(result) and repr(result.steps)


@given(unimodular_matrices(2))
def test_a_denominator_that_is_not_reduced(U):
    N, D = ml.Matrix("s, 1") @ U, ml.Matrix("s^2+1, 2; s, s+3") @ U
    for result in (ml.realize_fraction(N, D), ml.realize_fraction(N.T, D.T, "left")):
        assert result.system.order == 3 and result.checks and repr(result.steps)


@given(systems(), st.data())
def test_the_brunovsky_form_does_not_feel_feedback(system, data):
    n, m = system.B.shape
    F, G = data.draw(matrices(numbers, m, n)), data.draw(unimodular_matrices(m, numbers))
    first, second = ml.brunovsky_form(system), ml.brunovsky_form(system.with_feedback(F, G))
    ranked = tuple(sorted(ml.kronecker_indices(system).indices, reverse=True))
    assert first.indices == second.indices == ranked
    assert (first.system.B, first.hidden_modes) == (second.system.B, second.hidden_modes)
    T = first.T
    assert T @ (system.A + system.B @ first.F) @ T.inv() == first.system.A
    dual = ml.brunovsky_form(system.dual(), "left")
    assert dual.system == first.system.dual()
    assert first.checks and dual.checks and repr(dual) and repr(dual.steps)


def test_characteristic_and_minimal_polynomials():
    G = "1/s, 2/s; 0, -1/s"
    for X in (G, ml.StateSpace("0,0; 0,0", "1,2; 0,-1"), ml.right_mfd(G).description):
        assert (ml.characteristic_polynomial(X), ml.minimal_polynomial(X)) == ("s^2", "s")


@given(systems(discrete=False))
def test_the_minimal_polynomial_is_the_denominator_of_the_resolvent(system):
    resolvent = ml.PolynomialSystem.from_state_space(system).P.inv()
    assert ml.minimal_polynomial(system) == resolvent.denominator
    expected = system.A.to_sympy().charpoly(sympy.Symbol("s")).as_expr()
    assert ml.characteristic_polynomial(system) == expected


def test_rounded_models_stay_marked():
    system = ml.StateSpace(ml.Matrix("0, 1; -2/3, -3").rounded(), "1; 1", "1, 0")
    for result in (ml.right_mfd(system), ml.left_mfd(system)):
        assert not result.D.exact and not result.N.exact and result.checks
    form = ml.controller_form(system)
    assert not form.system.exact and form.checks


def test_wrong_results_fail_their_checks():
    fraction, form = ml.right_mfd(ANTSAKLIS), ml.controller_form(TSAY)
    assert not replace(fraction, N=fraction.N * "s", D=fraction.D * "s", S=fraction.S * "s").checks
    assert not replace(form, system=TSAY, T=ml.Matrix.identity(5)).checks
    assert not replace(ml.brunovsky_form(TSAY), F=ml.Matrix.zeros(3, 5)).checks


def test_the_side_survives_pickling():
    assert pickle.loads(pickle.dumps(ml.left_mfd(ANTSAKLIS).side)) is ml.left_mfd("1/s").side


def test_an_improper_fraction_has_no_model():
    with pytest.raises(ml.InputError, match="improper"):
        ml.realize_fraction("s^2", "s+1")
