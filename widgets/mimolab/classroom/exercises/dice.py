"""Random choices that are the same on every machine and in every release.

Problems that have been handed out depend on every line here, and on the order in which the
generators make their choices. A different generator needs a new kind or a new level.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any, TypeVar

from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import ONE, ZERO, Poly, X, number, product
from ...core.algebra.rational import RationalFunction, variable
from ...core.algebra.roots import Roots

Item = TypeVar("Item")
s, z = variable("s"), variable("z")


class Dice:
    """Choice number i is the SHA-256 digest of "i:key", modulo the number of options.

    >>> Dice("key").sample(range(100), 3)
    [26, 18, 88]
    """

    def __init__(self, key: str) -> None:
        self._key, self._throws = key, count()

    def pick(self, options: Sequence[Item]) -> Item:
        """One of the options."""
        message = f"{next(self._throws)}:{self._key}".encode()
        return options[int.from_bytes(hashlib.sha256(message).digest(), "big") % len(options)]

    def sample(self, options: Iterable[Item], size: int) -> list[Item]:
        """So many of the options, none of them twice."""
        left = list(options)
        return [left.pop(self.pick(range(len(left)))) for _ in range(size)]

    def numbers(self, rows: int, columns: int, options: Sequence[int]) -> Matrix:
        """A constant matrix."""
        return Matrix.of_numbers(rows, columns, (self.pick(options) for _ in range(rows * columns)))

    def polynomials(self, rows: int, degrees: Sequence[int], options: Sequence[int]) -> Matrix:
        """A polynomial matrix, with at most the given degree in each column."""
        table = [
            [Poly([self.pick(options) for _ in range(degree + 1)]) for degree in degrees]
            for _ in range(rows)
        ]
        return Matrix.of_polynomials(table, len(degrees), "s")

    def unimodular(self, size: int, degrees: Sequence[int]) -> Matrix:
        """A product of additions of one row to another, with a multiplier of each given degree."""
        rows = [[ONE if i == j else ZERO for j in range(size)] for i in range(size)]
        for degree in degrees:
            target, source = self.sample(range(size), 2)
            if degree:
                factor = self.pick((1, 1, -1)) * (X**degree + self.pick((0, 0, 1, -1, 2)))
            else:
                factor = Poly([self.pick((1, 1, -1, -1, 2, -2))])
            rows[target] = [a + factor * b for a, b in zip(rows[target], rows[source], strict=True)]
        return Matrix.of_polynomials(rows, size, "s")


class UnsuitableError(Exception):
    """The numbers that were drawn do not suit pencil and paper."""


def require(*conditions: object) -> None:
    """Draw again, unless all the conditions hold."""
    if not all(conditions):
        raise UnsuitableError


def with_roots(points: Iterable[Any], letter: RationalFunction = s) -> RationalFunction:
    """The monic polynomial with these roots."""
    return RationalFunction(product(X - number(x) for x in points), letter=letter.variable)


def roots_at(points: Iterable[Any], letter: RationalFunction = s) -> Roots:
    """These numbers as roots."""
    return Roots(with_roots(points, letter).num, letter.variable)


def is_tidy(matrix: Matrix, largest: int, zeros: int | None = None) -> bool:
    """Whether the entries have whole coefficients up to `largest` on top, and few enough are 0."""
    # Most draws are thrown away here, and only a true fraction needs its lowest terms.
    rows = matrix.nums if matrix.is_polynomial else [[x.num for x in r] for r in matrix.tolist()]
    tops = [p for row in rows for p in row]
    if zeros is not None and sum(not p for p in tops) > zeros:
        return False
    return all(c.q == 1 and abs(c) <= largest for p in tops for c in p.coeffs())
