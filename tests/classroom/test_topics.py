"""The kinds in references.py. With `MIMOLAB_SEEDS=100`, 300 problems of each are tried."""

import hashlib
import itertools
import os
from fractions import Fraction
from pathlib import Path

import pytest

import mimolab as ml
from mimolab.classroom.exercises import KINDS
from tests.classroom import references

SEEDS = int(os.environ.get("MIMOLAB_SEEDS", "5"))  # For each level.
LATER_KINDS = [kind for kind in KINDS if kind not in references.FIRST_KINDS]
ROOT = Path(__file__).parents[2]


def by_hand(blank, value):
    """A right part as a student might write it: by letter, in decimals, or in another order."""
    if blank.options:
        return f"({'abc'[blank.options.index(value)].upper()})"
    if isinstance(value, ml.Roots):
        return " and ".join(f"{x.real:.4g}{x.imag:+.4g}j" for x in [*value][::-1]) or "No zeros."
    if isinstance(value, tuple):
        return " ".join(map(str, value))
    if isinstance(value, ml.Matrix) and not blank.numeric:
        return f"[{value}]"
    rows = value.to_numpy() if isinstance(value, ml.Matrix) else [[float(value)]]
    return "; ".join(" ".join(f"{x:.4g}" for x in row) for row in rows)


def corrupted(blank, value):
    """Wrong values for a part."""
    if blank.options:
        return [option for option in blank.options if option != value]
    if isinstance(value, ml.Roots):
        return [[*value, 7], *([[*value][1:]] if value else [])]
    if isinstance(value, tuple):
        return [(value[0] + 1, *value[1:]), value[1:]]
    if not isinstance(value, ml.Matrix):
        return [value + 1 + abs(value) / 10]
    # Large enough to turn a direction, and positive to unsettle a loop. It lies in no kernel.
    rows, columns = value.shape
    noise = [
        [Fraction(1009 * (-11) ** i, 7 + 4 * j + i * j) for j in range(columns)]
        for i in range(rows)
    ]
    if blank.shape and not blank.numeric:
        return [value + ml.Matrix(noise) * (value.variable if not value.is_constant else 1)]
    return [value + noise]


def is_right(problem, answer):
    """A "yes" where the answer is no needs its other parts, and zeros will do for those."""
    spare = {n: ml.Matrix.zeros(*b.shape) for n, b in problem.blanks.items() if b.conditional}
    feedback = problem.check(**{**spare, **answer})
    assert feedback or len(feedback.message) > 20
    return feedback.correct


@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("kind", LATER_KINDS)
def test_it_agrees_with_a_reference_accepts_another_answer_and_rejects_corrupted_ones(kind, level):
    for seed in range(SEEDS):
        problem = ml.exercise(kind, level, seed)
        answer, blanks = dict(problem.solution.answer), problem.blanks
        assert problem.check(**answer), seed
        other = getattr(references, kind)(problem, **answer)
        assert problem.unique or other, seed
        assert is_right(problem, answer | (other or {})), seed
        assert is_right(problem, {n: by_hand(blanks[n], x) for n, x in answer.items()}), seed
        for name, value in answer.items():
            for wrong in corrupted(blanks[name], value):
                if not (kind == "common_divisor" and ml.is_unimodular(wrong)):
                    assert not is_right(problem, answer | {name: wrong}), (seed, name)
        assert len({str(hint) for hint in problem.hints}) == 3
        assert 0 < len(problem.solution.steps) <= 16


@pytest.mark.parametrize(
    ("problem", "name", "right", "wrong"),
    [
        (
            ("hidden_modes", 1),
            "stabilisable",
            ["Yes", "y", "YES.", True, "a", "(a) yes"],
            ["no", False, "b"],
        ),
        (
            ("hidden_modes", 1),
            "uncontrollable",
            ["s = −3", "λ=-3", "{-3}", -3, "s+3"],
            ["3", "none"],
        ),
        (("hidden_modes", 1), "unobservable", ["None.", "no modes", "∅", []], ["0"]),
        (("hidden_modes", 3), "unobservable", ["z = 1, z = 0.5", "1/2 1", "(z-1)(2z-1)"], ["1"]),
        (
            ("fragile_structure", 1),
            "critical",
            ["4/3", "t = 1.333", "t ≈ 1.33", "≈1.33", "1.3", 4 / 3],
            ["1.4", "1", "-1.33", "1.35"],
        ),
        (("lead_compensator", 1), "k", ["0.6", ".6", "k=3/5", "6e-1"], ["0.601", "0.59"]),
        (
            ("pitch_control", 1),
            "frequency",
            ["sqrt(10)", "√10", "3.16 rad/s", "ω = 3.2"],
            ["3", "10"],
        ),
        (("pitch_control", 1), "damping", ["47.4%", "zeta=0.47", "3/(2 sqrt(10))"], ["0.5"]),
        (
            ("optimal_regulator", 3),
            "F",
            ["[-1 -1.83]", "F = [-1, 1-2*sqrt(2)]", "-1; -1.828", [-1, -1.8284], "≈ −1, −1.83"],
            ["1, 1.83", "-1.01, -1.83"],
        ),
        (("observer_gain", 1), "L", ["2 -1", "[2; -1]", "L = [2, -1]", "(2, -1)"], ["-2, 1"]),
        (
            ("singular_values", 1),
            "v",
            ["(1, 3)", "[-1; -3]", "0.316 0.949", "v = [1 3]'"],
            ["3, 1", "0 0"],
        ),
        (
            ("decoupling_test", 1),
            "degrees",
            ["2 1", "d1 = 2, d2 = 1", "2 and 1", "[2; 1]"],
            ["1, 2"],
        ),
        (("subspace_dimensions", 1), "dimensions", ["dim V* = 2, dim S* = 1, dim R* = 0"], ["2 1"]),
        (
            ("relative_gains", 1),
            "pairing",
            ["off-diagonal", "y1-u2, y2-u1", "u2, u1"],
            ["diagonal"],
        ),
        (("nyquist_count", 2), "turns", ["−1", "N = -1", -1], ["1", "-0.999"]),
        (("youla_parameter", 2), "verdict", ["c", "No: Q would be unstable"], ["b"]),
        (("four_tanks", 2), "zeros", ["0.41, -5.41", "s^2 + 5s - 20/9"], ["0.4, -5.4"]),
        (("four_tanks", 2), "phase", ["not minimum-phase", "non-minimum phase"], ["minimum phase"]),
        (
            ("sensitivity", 1),
            "S",
            ["1/(1 + 3/(s(s+3)))", "S(s) = (s²+3s)/(s²+3s+3)"],
            ["3/(s^2+3s+3)"],
        ),
        (("numerator_subspace", 1), "V", ["1 -3 9", "span{[1; -3; 9]}", "1/9; -1/3; 1"], ["1 3 9"]),
        (("stable_gains", 1), "gains", ["16<K<72", "16 < k and k < 72", "]16, 72["], ["16.1<k<72"]),
    ],
)
def test_each_blank_takes_what_students_write(problem, name, right, wrong):
    problem = ml.exercise(*problem, seed=1)
    for text in (*right, *wrong):
        found = problem.check(**{**problem.solution.answer, name: text})
        assert found.correct == any(text is x for x in right), text


@pytest.mark.parametrize(
    ("problem", "name", "text", "told"),
    [
        (("youla_parameter", 2), "verdict", "no", r"choose one of \(a\) yes; \(b\) no: Q"),
        (("fragile_structure", 1), "critical", "1,33", "with a point for decimals"),
        (("decoupling_test", 1), "degrees", "d2 = 1, d1 = 2", "in the order of the question"),
        (("subspace_dimensions", 1), "dimensions", "S* = 1, V* = 2, R* = 0", "in the order"),
        (("relative_gains", 1), "pairing", "y1-u2, y1-u1", "pair each output once"),
        (("model_matching", 3), "M", "1/s; 1", "the question is in z"),
        (("observer_gain", 1), "L", "1e400; 1", "far too large"),
        (("model_matching", 3), "M", None, "no answer has been given"),
    ],
)
def test_what_is_unclear_is_not_guessed(problem, name, text, told):
    problem = ml.exercise(*problem, seed=1)
    with pytest.raises(ml.InputError, match=told):
        problem.check(**{**problem.solution.answer, name: text})


def test_an_unsolvable_problem_needs_only_its_verdict():
    problem = ml.exercise("modal_control", 3, 1)
    assert problem.solution.answer == {"possible": "no"} and problem.check("no")
    assert "just when wB is not zero" in problem.check("yes", "0, 0, 0; 0, 0, 0").message


def test_every_lesson_has_a_topic_and_the_reference_lists_each():
    lessons = {path.stem for path in (ROOT / "lessons").glob("[0-9][0-9]*.ipynb")}
    assert lessons - {"00-tour"} <= {kind.lesson for kind in KINDS.values()}
    page = (ROOT / "docs" / "api" / "classroom.md").read_text("utf-8")
    assert [
        name
        for name, kind in KINDS.items()
        if f"| {kind.lesson.split('-')[0]} | `{name}` |" not in page
    ] == []


def test_problems_that_were_handed_out_never_change():
    digest = hashlib.sha256()
    for kind, level, seed in itertools.product(sorted(LATER_KINDS), (1, 2, 3), (0, 1)):
        problem = ml.exercise(kind, level, seed)
        for M in problem.given.values():
            digest.update(repr([(int(x.p), int(x.q)) for x in M(1009).numbers]).encode())
    assert digest.hexdigest()[:12] == "6b315d2f30ed"
