"""Models and matrices of each kind that an algorithm is apt to get wrong."""

import random

import pytest

from mimolab import Matrix, Roots, StateSpace
from tests.support import known_parts as known
from tests.support.disguises import special_model

_none = Matrix.zeros
_CHAINS = "0, 1, 0; 0, 0, 0; 0, 0, 0", "0, 0; 1, 0; 0, 1"

MODELS = {
    "no states": StateSpace(_none(0, 0), _none(0, 2), _none(2, 0), "1, 2; 3, 4"),
    "no inputs": StateSpace("-1, 1; 0, -2", _none(2, 0), "1, 0"),
    "no outputs": StateSpace("0, 1; 3, 0", "0; 1", _none(0, 2)),
    "wide": StateSpace(*_CHAINS, "1, 1, 2"),
    "tall": StateSpace("0, 1, 0; 0, 0, 1; 6, -1, -4", "0; 0; 1", "-1, 1, 0; -1, 0, 1"),
    "rank one": StateSpace(*_CHAINS, "1, 1, 1; 2, 2, 2"),
    "an idle input": StateSpace("0, 1; -2, -3", "0, 0, 0; 1, 0, 2", "3, 1"),
    "feedthrough": StateSpace(*_CHAINS, "1, 1, 0; 0, 0, 1", "1, 2; 2, 4"),
    "repeated": StateSpace("-1, 1, 0; 0, -1, 0; 0, 0, -1", "1, 0; 1, 1; 0, 1", "1, 0, 0; 0, 1, 1"),
    "complex": StateSpace("0, 1, 0; 0, 0, 1; -5, -7, -3", "0; 0; 1", "1, 0, 1"),
    "irrational": StateSpace("0, 1, 0; 0, 0, 1; -1, 3, 0", "0; 0; 1", "-2, 0, 1"),
    "discrete": StateSpace("2, 1, 0; 0, 0.5, 0; 0, 1, 0", _CHAINS[1], "1, 0, 0; 0, 1, 1", 0, True),
    "hidden modes": known.scrambled(
        [known.Piece(part, (part,), int(part == 4)) for part in (1, 4, 5, 7)], random.Random(0)
    ),
    **{f"sparse {seed}": special_model(seed) for seed in (0, 1, 2, 8)},
}

POLYNOMIAL_MATRICES = {
    "no rows": _none(0, 2),
    "no columns": _none(2, 0),
    "zero": _none(2, 2),
    "constant": Matrix("1, 2; 2, 4"),
    "unimodular": Matrix("s, s+1; s-1, s"),
    "wide": Matrix("s^2, s^3 + 1, s; s, s^2, 2"),
    "tall": Matrix("s(s+2), 0; 0, s+1; (s+1)(s+2), 1; 0, s"),
    "deficient": Matrix("s, s^2, s; s^2, s^3, s^2; s, 0, s^2"),
    "a zero column": Matrix("0, 2s + 2, s^2 - 1; 0, s + 1, 0"),
    "repeated": Matrix("(s+1)^2, s+1, 0; 0, (s+1)^2, 0; s+1, 0, s+1"),
    "complex": Matrix("s, 1; -1, s"),
    "irrational": Matrix("s^2 - 2, s; 0, (s^2 - 2)^2"),
    "discrete": Matrix("z^2, z^3 + 1; 0, z - 1/2"),
}

every_model = pytest.mark.parametrize("X", MODELS.values(), ids=MODELS)
every_matrix = pytest.mark.parametrize("P", POLYNOMIAL_MATRICES.values(), ids=POLYNOMIAL_MATRICES)


def some_matrix(rows, columns, seed=0):
    """Small whole numbers, which are the same on every run."""
    draw = random.Random(seed).randint
    return Matrix.of_numbers(rows, columns, (draw(-3, 3) for _ in range(rows * columns)))


def some_basis(size, seed=0):
    """A dense matrix of determinant 1."""
    return known.scrambler(size, random.Random(seed))


def some_poles(count):
    """Stable in either time base, with complex and repeated ones."""
    return Roots(["-1/2 ± j/4"] * (count // 3) + ["-1/7"] * (count - 2 * (count // 3)))


MEASURED = StateSpace(
    "-0.31, 0.02, 0, 0.001; 0.01, -7.2, 0.04, 0; 0, 0.03, -19.3, 0.02; 0.002, 0, 0.01, -0.043",
    "1, 0.3; 0.2, 1; 0.7, 0.1; 0.4, 0.9",
)
