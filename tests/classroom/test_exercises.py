"""Every kind at every level, against references that its checker does not use."""

import hashlib
import math
import os
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy

import mimolab as ml
from mimolab.classroom.exercises.dice import Dice
from tests.classroom.references import FIRST_KINDS

SEEDS = int(os.environ.get("MIMOLAB_SEEDS", "20"))  # For each level.
EVERY = [(kind, level) for kind in FIRST_KINDS for level in (1, 2, 3)]


def shear(n, factor):
    """A unimodular matrix that adds a multiple of the last row to the first, and doubles."""
    unit = ml.Matrix.identity(n)
    return (unit + unit[:, 0] @ unit[n - 1] * factor) * 2


def bump(matrix, i, j, by=1):
    rows, columns = map(ml.Matrix.identity, matrix.shape)
    return matrix + rows[:, i] @ columns[j] * by


def model(problem):
    return ml.StateSpace(**problem.given)


# Each of these confirms the answer, and gives another right one (or None) and some wrong ones.


def row_reduction(problem, R):
    assert ml.is_row_reduced(R)
    assert ml.hermite_form(R).form == ml.hermite_form(problem.given["P"]).form
    return [ml.popov_form(R).form[::-1] * -3], [[problem.given["P"]], [R * "s+1"], [R / "s+9"]]


def smith_form(problem, S):
    assert ml.determinantal_divisors(problem.given["P"]).form == S
    return None, [[S * "s+1"], [S * 2], [bump(S, 1, 1)], [bump(S, 0, 1)], [S[::-1, ::-1]]]


def smith_mcmillan_form(problem, M):
    G = problem.given["G"]
    assert ml.determinantal_divisors(G.numerator).form / G.denominator == M
    return None, [
        [M * "s+1"],
        [M / "s+1"],
        [M.numerator],
        [bump(M, 1, 1, M[1, 1] * ml.Matrix("s")[0, 0])],
    ]


def poles_and_zeros(problem, poles, zeros):
    G = problem.given["G"]
    assert (ml.poles(G), ml.zeros(G)) == (poles, zeros)
    p, z = list(poles), list(zeros)
    return [str(poles), z[::-1]], [[p[1:], z], [p + p[:1], z], [p, z[1:]], [p, [*z, 7]], [p, z * 2]]


def kronecker_indices(problem, indices):
    A, B = (M.to_numpy() for M in problem.given.values())
    search = np.hstack([np.linalg.matrix_power(A, k) @ B for k in range(len(A))])
    ranks = [np.linalg.matrix_rank(search[:, : k + 1]) for k in range(search.shape[1])]
    assert tuple(np.diff([0, *ranks]).reshape(len(A), -1).sum(axis=0)) == indices
    first, second, *rest = indices
    return None, [[(first - 1, second + 1, *rest)], [(first - 1, second, *rest)], [indices[1:]]]


def coprime_fraction(problem, N, D):
    G, left = problem.given["G"], problem.level == 3
    assert (D.inv() @ N if left else N @ D.inv()) == G
    assert D.det().degree == ml.mcmillan_degree(G)
    other = (ml.left_mfd if left else ml.right_mfd)(G)

    def times(U):
        return [U @ M if left else M @ U for M in (other.N, other.D)]

    return times(shear(2, "s^2")), [times(ml.Matrix("1, 1; 0, s+2")), [bump(N, 0, 0), D]]


def stable_gains(problem, gains):
    if int(problem.seed) < 6:
        assert ml.root_locus(problem.given["G"]).stable_gains == tuple(gains)
    G = problem.given["G"]
    for k in (Fraction(1, 4), Fraction(9, 4), Fraction(61, 4), Fraction(1001, 4)):
        loop = (ml.Matrix.identity(G.shape[0]) + G * k).inv()
        assert ml.Roots(loop.denominator).is_stable == (k in gains)
    (low, high), *rest = gains
    wrong = [[(low + Fraction(1, 100), high), *rest], "k > 0", "none"]
    return [str(gains)], [[answer] for answer in wrong]


def pole_placement(problem, F):
    A, B = problem.given.values()
    wanted = problem.question.values["poles"]
    assert np.allclose(np.poly((A + B @ F).to_numpy()), np.poly(wanted.values))
    assert wanted.is_stable
    other = None
    if problem.level == 3:
        # Any feedback that lets one mixture of the inputs reach every state leads to a second F.
        dice = Dice(problem.seed)
        while other is None or other[0] == F:
            first, mix = dice.numbers(*F.shape, (0, 1, 2)), dice.numbers(2, 1, (1, 2))
            single = ml.place_poles(ml.StateSpace(A + B @ first, B @ mix), wanted)
            other = [first + mix @ single.F] if single.solvable else None
    j = next(j for j in range(A.shape[0]) if B[j, 0])
    return other, [[bump(F, 0, j)], [F * 2]]


def decoupling(problem, F, G):
    T = model(problem).with_feedback(F, G).transfer_matrix()
    assert not T[0, 1] and not T[1, 0] and T.det()
    poles = [[-4, -5][: -T[i, i].degree] for i in range(2)]
    other = ml.decouple_by_feedback(model(problem), poles=poles)
    unstable = ml.decouple_by_feedback(model(problem), poles=[[0, *p[1:]] for p in poles])
    wrong = [[F, G @ shear(2, 1)], [unstable.F, G], [F + G[:, 0] @ problem.given["C"][1], G]]
    return [other.F, other.G @ ml.Matrix("2, 0; 0, -3")], wrong


def v_star(problem, V):
    A, B, C = problem.given.values()
    assert (C @ V).is_zero
    assert ml.Matrix.hstack(V, B, A @ V).rank() == ml.Matrix.hstack(V, B).rank()
    # In a square invertible plant, the dimension is the number of zeros.
    assert V.rank() == len(ml.zeros(model(problem)))
    k = V.shape[1]
    other = ml.Matrix.hstack(V @ shear(k, 2), V[:, 0] * 0, V[:, 0])
    return [other], [[V[:, 1:]], [C.kernel()], [ml.Matrix.hstack(V, C.T)]]


@pytest.mark.parametrize(("kind", "level"), EVERY)
def test_it_accepts_its_own_answer_and_another_and_rejects_corrupted_ones(kind, level):
    for seed in range(SEEDS):
        problem = ml.exercise(kind, level, seed)
        answer = problem.solution.answer
        assert problem.check(**answer), seed
        other, wrong = globals()[kind](problem, *answer.values())
        if not problem.unique:
            assert other != list(answer.values()), seed
        assert other is None or problem.check(*other), seed
        for parts in wrong:
            feedback = problem.check(*parts)
            assert not feedback and len(feedback.message) > 20, (seed, parts)
        assert len({str(hint) for hint in problem.hints}) == 3
        assert len(problem.solution.steps) <= 16


def test_problems_that_were_handed_out_never_change():
    assert ml.exercise("smith_form", 1, 0).given["P"] == "1, s + 2; s + 4, 2s^2 + 5s + 8"
    assert ml.exercise("stable_gains", 2, "Zoë 0042").given["G"] == "(s^2+s+16)/(s^3+6s^2+4s+16)"
    digests = {}
    for kind in FIRST_KINDS:
        digest = hashlib.sha256()
        for level, seed in ((level, seed) for level in (1, 2, 3) for seed in range(8)):
            problem = ml.exercise(kind, level, seed)
            poles = problem.question.values.get("poles")
            for M in [*problem.given.values(), *([ml.Matrix(poles.poly)] if poles else [])]:
                # Values at a point do not depend on how a polynomial is printed.
                values = [(int(x.p), int(x.q)) for x in M(1009).numbers]
                digest.update(repr(values).encode())
        digests[kind] = digest.hexdigest()[:12]
    assert digests == {
        "row_reduction": "f5fdac4d1fbf",
        "smith_form": "c187b14ef132",
        "smith_mcmillan_form": "d4d52b4a62da",
        "poles_and_zeros": "79b9e1bbf9a5",
        "kronecker_indices": "27ea49b838ab",
        "coprime_fraction": "316381896c94",
        "stable_gains": "512affa09255",
        "pole_placement": "acd22883bbe6",
        "decoupling": "c1f7b5e00197",
        "v_star": "6eb50368763c",
    }


@pytest.mark.parametrize("kind", ["pole_placement", "observer_gain"])
def test_a_problem_can_be_pickled(kind):
    problem = ml.exercise(kind, 2, "ab1234")
    copy = pickle.loads(pickle.dumps(problem))
    assert repr(copy) == repr(problem) and copy.check(**problem.solution.answer)


def test_the_dice_are_plain_sha256():
    dice = Dice("key")
    digests = [hashlib.sha256(f"{i}:key".encode()).hexdigest() for i in range(3)]
    assert [dice.pick(range(1000)) for _ in range(3)] == [int(d, 16) % 1000 for d in digests]


def test_an_id_is_the_same_seed_however_it_is_typed():
    def given(seed):
        return ml.exercise("row_reduction", 3, seed).given

    assert given(7) == given("7") == given(np.int64(7)) != given("007")
    assert given("Zoë  AB12 ") == given("zoe\u0308 ab12") != given("zoe ab12")


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["smith"], "is not one of row_reduction"),
        (["v_star", 4], "is not 1, 2 or 3"),
        (["v_star", True], "is not 1, 2 or 3"),
        (["v_star", 1, 1.5], "neither text nor a whole number"),
        (["v_star", 1, " "], "from 1 to 200 characters"),
    ],
)
def test_bad_arguments_are_explained(arguments, told):
    with pytest.raises(ml.InputError, match=told):
        ml.exercise(*arguments)


# The problems of seed 0 and level 1, and what a learner is told of each kind of mistake.
@pytest.mark.parametrize(
    ("kind", "parts", "told"),
    [
        ("row_reduction", ["-s^2+2s+1, s^2+4s+1; -s, s+1"], "not row reduced yet"),
        ("row_reduction", ["2s+1, 3s; -s, s+1"], "Row 1 of R is not a combination"),
        ("row_reduction", ["2s+1, 3s+1; -s^2, s^2+s"], "the factor s has crept in"),
        ("row_reduction", ["0, 0; -s, s+1"], "R has rank 1 and P has rank 2"),
        ("smith_form", ["s, 0; 0, s-1"], "s - 1 is not such a multiple of s"),
        ("smith_form", ["1, 0; 0, 2s(s-1)"], "is not monic"),
        ("smith_form", ["s, 0; 0, s"], "the one in row 1 and column 1 is 1"),
        ("smith_form", ["1, 0; 0, s"], "a common factor is still left. It belongs in entry 2"),
        ("smith_form", ["1, 0; 0, 0"], "Your form has rank 1"),
        ("kronecker_indices", ["1, 2"], "for the wrong inputs. You leave out A b_1"),
        ("kronecker_indices", [(2, 2)], "They add up to 4"),
        ("coprime_fraction", ["0, -s-2; 1, -s-2", "s, 0; 1, (s-1)(s+2)"], "divisor, at s = -2"),
        ("coprime_fraction", ["0, 1; 1, -1", "s, 0; 1, s-1"], "Entry (1, 1) of N·D^-1 is"),
        ("coprime_fraction", ["1/s, 1; 1, -1", "s, 0; 1, s-1"], "N must be polynomial"),
        ("coprime_fraction", ["1, -s; 1, -1", "s(s-1), 0; 0, s-1"], "That is a left fraction"),
        ("pole_placement", ["15, -11"], "change its sign"),
        ("pole_placement", ["-15.000001, 11"], "very close, but not exact"),
        ("pole_placement", ["0, 0"], "with the roots 0, 2"),
        ("v_star", ["1; 0; 0"], "Column 1 shows in the output at once"),
        ("v_star", ["0; 1; 0"], "no input keeps"),
        ("v_star", [0], "also in a larger one"),
    ],
)
def test_a_wrong_answer_is_told_its_own_mistake(kind, parts, told):
    feedback = ml.exercise(kind).check(*parts)
    assert not feedback.correct
    assert told in feedback.message


def test_a_pole_and_a_zero_at_one_point_are_pointed_out():
    problem = ml.exercise("poles_and_zeros", 2, 1)
    assert problem.check("-3 (twice), -5", "-5") and problem.check("(s+3)^2(s+5)", -5)
    assert "at the same point" in problem.check("-3, -3, -5", "none").message
    assert "-3 occurs more often" in problem.check("-3, -5", "-5").message
    assert "4 is not a pole" in problem.check("4", "-5").message
    assert "-3 is a pole, but not also a zero" in problem.check("-3, -3, -5", "-3").message


def test_decoupling_says_which_matrix_to_mend():
    problem = ml.exercise("decoupling", 2)
    F, G = problem.solution.answer.values()
    assert "Mend G first" in problem.check(F, "1, 0; 0, 1").message
    assert "Your G will do" in problem.check(bump(F, 0, 0), G).message
    assert "singular" in problem.check(F, G * 0).message


@pytest.mark.parametrize(
    "answer",
    [
        "0 < k < 1 or k > 4",
        "k<1, k>4",
        "K > 4; 1 > K > 0",
        "(0, 1) ∪ (4, ∞)",
        "k ∈ (-inf, 1) U (4, +inf)",
        "-3 < k < 1 or 4 < k ≤ 9 or k > 9",
        [(4, math.inf), (0, 1.0)],
        [(0, sympy.Integer(1)), (4, sympy.oo)],
    ],
)
def test_gains_may_be_written_in_many_ways(answer):
    assert ml.exercise("stable_gains", 2, 1).check(answer)


@pytest.mark.parametrize(
    ("answer", "told"),
    [
        ("k <= 1 or k > 4", "You include k = 1"),
        ("(0, 1), [4, inf)", "You include k = 4"),
        ("k < 1 or 4 < k < 9 or k > 9", "You leave out k = 9"),
        ((0, 1), "You leave out k = 5"),
    ],
)
def test_a_wrong_range_is_met_with_a_gain_that_shows_it(answer, told):
    assert told in ml.exercise("stable_gains", 2, 1).check(answer).message


@pytest.mark.parametrize(
    ("kind", "parts", "told"),
    [
        ("stable_gains", ["k = 3"], "is not a range"),
        ("stable_gains", ["(0, 1"], "is not a range"),
        ("stable_gains", ["(5, 1)"], "wrong way round"),
        ("stable_gains", ["k > 3 and k < 1"], "write one range as"),
        ("stable_gains", [3], "pair of ends"),
        ("stable_gains", [" "], "no answer"),
        ("kronecker_indices", ["2, -1"], "“-1” is not one of the numbers"),
        ("poles_and_zeros", ["-1, ?", "none"], "poles: "),
        ("smith_form", ["1, s"], "it is 1×2, and it must be 2×2"),
        ("smith_form", ["1, 0; 0, z"], "the question is in s"),
        ("smith_form", [None], "no answer"),
        ("pole_placement", ["s, 1"], "F, row 1, column 1"),
        ("coprime_fraction", ["1"], r"call check\(N, D\)"),
        ("v_star", ["1; 0"], "need 3 entries"),
    ],
)
def test_an_answer_that_cannot_be_read_is_explained_and_fails_a_test_cell(kind, parts, told):
    with pytest.raises(ml.InputError, match=told):
        ml.exercise(kind).check(*parts)
    with pytest.raises(AssertionError, match=told):
        ml.exercise(kind).assert_correct(*parts)


def test_the_assertion_form_is_silent_only_for_a_right_answer():
    problem = ml.exercise("pole_placement")
    problem.assert_correct(F=np.array([[-15, 11]]))
    with pytest.raises(AssertionError, match="change its sign"):
        problem.assert_correct([15, -11])
