"""Left and right. Algorithms are written for the right, and a `Hand` gives the mirror image."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..algebra.derivation import Check
from ..algebra.matrix import Matrix
from ..algebra.phrase import Phrase
from ..algebra.requirements import one_of
from .moves import Side, other_side

_SEPARATORS = str.maketrans(",;", ";,")


@dataclass(frozen=True)
class Hand:
    """A side to multiply on, and the `line` of a matrix that a factor on that side combines."""

    name: str
    line: Side

    @property
    def cross(self) -> Side:
        """The other kind of line."""
        return other_side(self.line)

    def turn(self, matrix: Matrix) -> Matrix:
        """A matrix as the algorithm for the right sees it, and back again."""
        return matrix if self is RIGHT else matrix.T

    def times(self, first: Matrix, second: Matrix) -> Matrix:
        """The product: in this order for the right, and reversed for the left."""
        return first @ second if self is RIGHT else second @ first

    def stack(self, *blocks: Matrix) -> Matrix:
        """Matrices on top of each other for the right, and side by side for the left."""
        return Matrix.vstack(*blocks) if self is RIGHT else Matrix.hstack(*blocks)

    def mirror(self, text: str) -> str:
        """Text in which each ⟨product⟩ and each ⟨[block; matrix]⟩ is transposed for the left.

        >>> LEFT.mirror("⟨X·[P; Q]⟩ = I")
        '[P, Q]·X = I'
        """

        def turned(found: re.Match[str]) -> str:
            if self is RIGHT:
                return found[1]
            return "·".join(found[1].split("·")[::-1]).translate(_SEPARATORS)

        return re.sub("⟨(.*?)⟩", turned, text)

    def say(self, template: str, /, **values: object) -> Phrase:
        """A mirrored phrase that may also use {side}, {other}, {line} and {cross}."""
        other = "left" if self is RIGHT else "right"
        words = {"side": self.name, "other": other, "line": self.line, "cross": self.cross}
        return Phrase(self.mirror(template), **words, **values)

    def check(self, passed: object, template: str, /, **values: object) -> Check:
        """A mirrored claim with its outcome."""
        return Check(self.say(template, **values), bool(passed))

    def __reduce__(self) -> str:
        return self.name.upper()


RIGHT, LEFT = Hand("right", "column"), Hand("left", "row")


def read_hand(side: str) -> Hand:
    """The hand that the argument `side` names."""
    one_of(side, ("right", "left"), "side")
    return RIGHT if side == "right" else LEFT
