"""Polynomial matrix descriptions: equations, hidden modes, least order and equivalence."""

import itertools
import pickle

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import mimolab as ml
from tests.support.strategies import matrices, numbers, polynomials, systems, unimodular_matrices

MOTIVATING = "y1'' + y1 + y2 = u2' + u1; y1' + y2' + 2y2 = u2'"
read = ml.PolynomialSystem.from_equations


@st.composite
def descriptions(draw):
    """Descriptions with planted common divisors, often improper."""
    q, m, p = (draw(st.integers(1, 2)) for _ in range(3))
    L, P, R, Q, C, W = (
        draw(matrices(polynomials(1), *shape)) for shape in [(q, q)] * 3 + [(q, m), (p, q), (p, m)]
    )
    L, P, R = (M if M.det() else M + ml.Matrix.identity(q) * "s^2" for M in (L, P, R))
    return ml.PolynomialSystem(L @ P @ R, L @ Q, C @ R, W)


def test_the_motivating_example_in_antsaklis():
    system = read(MOTIVATING)
    assert system == ml.PolynomialSystem("s^2+1, 1; s, s+2", "1, s; 0, s")
    model = ml.StateSpace("0,0,-1; 1,0,0; 0,2,-2", "1,-1; 0,1; 0,-2", "0,1,0; 0,-1,1", "0,0; 0,1")
    assert system.order == 3
    assert system.transfer_matrix() == model.transfer_matrix()
    assert ml.observer_form(system).system == model
    result = ml.equivalence(MOTIVATING, model)
    assert result.equivalent and result.checks and ml.realize(MOTIVATING).checks


def test_a_description_can_be_pickled_after_use():
    system = read(MOTIVATING)
    assert ml.poles(system) == ml.poles(pickle.loads(pickle.dumps(system)))


def test_the_other_descriptions_in_antsaklis():
    assert read("D^2 y1 + (D^100 + 1) y2 = 0; D y2 = 0").order == 3
    assert ml.realize("D^2 y1 + (D^100 + 1) y2 = 0; D y2 = 0").system.order == 3
    scalar = "(D+1)(D+2)z = (D+3)^2 u; y = z"
    assert (ml.poles(scalar), ml.zeros(scalar)) == ([-1, -2], [-3, -3])
    controllable = ml.PolynomialSystem("D(D+2)(D+3)", 1, "(D+2)(D+1)")
    assert ml.zeros(controllable, "output_decoupling") == [-2]
    assert ml.equivalence(controllable, ml.StateSpace("0,1,0; 0,0,1; 0,-6,-5", "0;0;1", "2,3,1"))
    observable = ml.PolynomialSystem("(D+2)(D+3)", "D+1")
    assert ml.least_order(observable).removed == []
    assert ml.equivalence(observable, ml.StateSpace("0,-6; 1,-5", "1;1", "0,1"))


def test_equations_are_accepted_wherever_a_system_is():
    hidden = "y'' - y' - 2y = u' - 2u"
    assert ml.poles(hidden) == [2, -1]
    assert ml.kronecker_indices(hidden).hidden_modes == [2]
    assert ml.mcmillan_degree(hidden) == ml.minimal_realization(hidden).system.order == 1
    assert (
        ml.root_locus(hidden).stable_gains == ml.root_locus(ml.realize(hidden).system).stable_gains
    )
    assert not ml.root_locus(hidden).stable_gains
    assert not ml.place_poles(hidden, [-3, -4]).solvable
    assert "unstable" in str(ml.least_order(hidden).verdict)
    with pytest.raises(ml.InputError, match="improper"):
        ml.kronecker_indices("y = u'")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("s, 1", 1), "P: it must be square"),
        (("s, s; 1, 1", "1; 1"), "P: its determinant is zero"),
        (("s", "1; 1"), "Q: it has 2 rows but needs 1"),
        (("s", 1, "1/s"), "R, row 1, column 1"),
        (("s", 1, 1, "1, 1"), "W: it has 2 columns"),
        (("s", "z"), "cannot be mixed"),
    ],
)
def test_bad_descriptions(arguments, message):
    with pytest.raises(ml.InputError, match=message):
        ml.PolynomialSystem(*arguments)


@given(descriptions())
def test_modes_and_zeros_are_those_of_the_polynomial_matrices(system):
    assert ml.poles(system) == ml.Roots(system.P.det())
    assert ml.zeros(system, "input_decoupling") == ml.gcld(system.P, system.Q).zeros
    assert ml.zeros(system, "output_decoupling") == ml.gcrd(system.P, system.R).zeros
    assert ml.zeros(system) == ml.smith_mcmillan_form(system.system_matrix()).zeros
    form = ml.smith_mcmillan_form(system.transfer_matrix())
    assert ml.zeros(system, "transmission") == form.zeros
    assert ml.mcmillan_degree(system) == form.mcmillan_degree
    for side in ("left", "right"):
        least = ml.least_order(system, side)
        assert ml.poles(least.system) == form.poles
        assert ml.zeros(system, "system") == form.zeros.polynomial * least.removed.polynomial
        assert least.checks and repr(least) and repr(least.steps)


@given(st.one_of(descriptions(), systems().map(ml.PolynomialSystem.from_state_space)))
def test_written_equations_read_back_as_the_same_system(system):
    text = "\n".join(map(str, system.equations))
    assert ml.equivalence(read(text), system)


@given(descriptions())
def test_conversion_to_state_space(system):
    W = system.W - system.first_order.derivatives
    proper = ml.PolynomialSystem(system.P, system.Q, system.R, W)
    result = ml.realize(proper)
    assert result.checks and repr(result) and repr(result.steps)
    assert ml.zeros(result.system) == ml.smith_mcmillan_form(proper.system_matrix()).zeros


@given(descriptions(), st.data())
def test_rosenbrocks_transformations_give_equivalent_systems(system, data):
    (p, m), q = system.shape, system.P.shape[0]
    U, V = (data.draw(unimodular_matrices(q)) for _ in range(2))
    X, Y = (data.draw(matrices(polynomials(1), *shape)) for shape in ((p, q), (q, m)))
    K = ml.Matrix.vstack(
        ml.Matrix.hstack(U, ml.Matrix.zeros(q, p)), ml.Matrix.hstack(X, ml.Matrix.identity(p))
    )
    K @= system.system_matrix()
    K @= ml.Matrix.vstack(
        ml.Matrix.hstack(V, Y), ml.Matrix.hstack(ml.Matrix.zeros(m, q), ml.Matrix.identity(m))
    )
    other = ml.PolynomialSystem(K[:q, :q], K[:q, q:], -K[q:, :q], K[q:, q:])
    result = ml.equivalence(system, other)
    assert result.equivalent and result.checks and repr(result.steps)


@given(systems(), st.data())
def test_a_change_of_basis_is_found(system, data):
    T = data.draw(unimodular_matrices(system.order, numbers))
    moved = system.like(T @ system.A @ T.inv(), T @ system.B, system.C @ T.inv(), system.D)
    result = ml.equivalence(ml.PolynomialSystem.from_state_space(system), moved)
    assert result.equivalent and result.checks


def test_equivalence_agrees_with_a_symbolic_search():
    """These models share their transfer matrix and their modes, and many their hidden modes."""
    shifts = ["0,1,0; 0,0,1; 0,0,0", "0,1,0; 0,0,0; 0,0,0"]
    ports = [
        ("1;0;0", "0,0,1"),
        ("1;0;0", "0,1,0"),
        ("1;0;0", "0,1,1"),
        ("0;0;1", "0,0,0"),
        ("1;0;0", "0,0,0"),
    ]
    models = [ml.StateSpace(A, B, C) for A in shifts for B, C in ports]
    T, outcomes = sympy.Matrix(3, 3, sympy.symbols("t:9")), set()
    for a, b in itertools.combinations(models, 2):
        (A1, B1, C1), (A2, B2, C2) = ([M.to_sympy() for M in (X.A, X.B, X.C)] for X in (a, b))
        solutions = sympy.linsolve([*(T * A1 - A2 * T), *(T * B1 - B2), *(C2 * T - C1)], list(T))
        expected = any(sympy.Matrix(3, 3, list(found)).det() != 0 for found in solutions)
        result = ml.equivalence(a, b)
        assert result.equivalent == expected and result.checks
        outcomes.add(str(result.steps[-1].move) if not expected else "equivalent")
    assert {"equivalent", "Compare the Jordan forms", "Solve for T"} <= outcomes


@given(systems(discrete=False))
def test_a_model_is_equivalent_to_its_transfer_matrix_only_if_minimal(system):
    assume(system.order)
    minimal = ml.mcmillan_degree(system) == system.order
    assert ml.equivalence(system, system.transfer_matrix()).equivalent == minimal


def test_reasons_for_inequivalence():
    uncontrollable, unobservable = (
        ml.PolynomialSystem("s(s+1)", *QR) for QR in (("s", 1), (1, "s"))
    )
    assert (
        "uncontrollable modes differ: 0 against none"
        in ml.equivalence(uncontrollable, unobservable).reason
    )
    assert "transfer matrices differ" in ml.equivalence("1/s", "1/s, 1").reason
    assert "transfer matrices differ" in ml.equivalence("s", "2s").reason
    with pytest.raises(ml.InputError, match="cannot be mixed"):
        ml.equivalence("1/s", "1/z")


def test_written_equations_keep_every_digit():
    system = ml.PolynomialSystem("s^2 + 1.23456789s + 1/4417", "1e-9s + 98765432.1")
    (equation,) = system.equations
    assert read(str(equation)).transfer_matrix() == system.transfer_matrix()
