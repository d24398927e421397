"""Left and right. Algorithms are written for the right, and a `Side` gives the mirror image.

The left version is the same work on the transposed matrices or the dual system, with the results
transposed back, the factors of each product swapped, and a few words exchanged.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from enum import StrEnum
from typing import Protocol, Self, TypeVar

from ..core.algebra.errors import one_of
from ..core.algebra.matrix import Matrix, MatrixLike
from ..core.forms.tableau import Line, other_line
from .derivation import Check, Derivation, Step
from .phrase import Phrase
from .residual import check_equal

_SEPARATORS = str.maketrans(",;", ";,")

# The fields that any template may use, as they read on the right and on the left.
_WORDS = {
    "side": ("right", "left"),
    "other": ("left", "right"),
    "column": ("column", "row"),
    "row": ("row", "column"),
    "vector": ("vector", "row"),
    "input": ("input", "output"),
    "output": ("output", "input"),
    "Kronecker": ("Kronecker", "observability"),
    "observability": ("observability", "Kronecker"),
    "controller": ("controller", "observer"),
    "controllable": ("controllable", "observable"),
    "observable": ("observable", "controllable"),
    "reaches": ("reaches", "shows"),
    "feedback": ("state feedback", "output injection"),
    "B": ("B", "C"),
    "C": ("C", "B"),
    "BF": ("BF", "FC"),
}


class _HasDual(Protocol):
    def dual(self) -> Self: ...


_System = TypeVar("_System", bound=_HasDual)


class Side(StrEnum):
    """The side on which a factor multiplies. It equals its own name, "right" or "left"."""

    RIGHT = "right"
    LEFT = "left"

    def __repr__(self) -> str:
        return repr(self.value)

    @property
    def line(self) -> Line:
        """The lines of a matrix that a factor on this side combines."""
        return "row" if self.is_left else "column"

    @property
    def is_left(self) -> bool:
        """Whether the work is done on the transpose."""
        return self is LEFT

    @property
    def other(self) -> Side:
        """The opposite side."""
        return RIGHT if self.is_left else LEFT

    @property
    def cross(self) -> Line:
        """The other kind of line."""
        return other_line(self.line)

    def turn(self, matrix: Matrix) -> Matrix:
        """A matrix as the algorithm for the right sees it, and back again."""
        return matrix.T if self.is_left else matrix

    def facing(self, system: _System) -> _System:
        """A system as the algorithm for the right sees it, and back again."""
        return system.dual() if self.is_left else system

    def times(self, first: Matrix, second: Matrix) -> Matrix:
        """The product: in this order for the right, and reversed for the left."""
        return second @ first if self.is_left else first @ second

    def stack(self, *blocks: Matrix) -> Matrix:
        """Matrices on top of each other for the right, and side by side for the left."""
        return Matrix.hstack(*blocks) if self.is_left else Matrix.vstack(*blocks)

    def word(self, on_the_right: str) -> str:
        """What a word of the right version becomes."""
        return _WORDS[on_the_right][self.is_left]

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
        """A phrase written for the right, as it reads on this side.

        >>> print(LEFT.say("Each {column} of $⟨A·{B}⟩$ belongs to an {input}."))
        Each row of C·A belongs to an output.
        """
        # The words are spliced into the template, so that a letter in a formula is a symbol.
        text = re.sub(r"\{(\w+)\}", lambda field: self._spelled(field, values), template)
        return Phrase(self.mirror(text), **values)

    def _spelled(self, field: re.Match[str], values: Mapping[str, object]) -> str:
        name = field[1]
        return self.word(name) if name in _WORDS and name not in values else field[0]

    def check(self, passed: object, template: str, /, **values: object) -> Check:
        """Such a claim, with its outcome."""
        return Check(self.say(template, **values), bool(passed))

    def equal(
        self, left: MatrixLike, right: MatrixLike, template: str, /, **values: object
    ) -> Check:
        """The claim that two values are equal, or nearly so if one is rounded."""
        return check_equal(left, right, "{claim}", claim=self.say(template, **values))

    def show(self, state: Mapping[str, object]) -> dict[str, object]:
        """Working values and their names, as the user sees them."""
        return {
            self.mirror(name): self.turn(value) if isinstance(value, Matrix) else value
            for name, value in state.items()
        }

    def step(
        self,
        move: str,
        why: str,
        state: Mapping[str, object],
        details: Derivation | None = None,
        **values: object,
    ) -> Step:
        """A step from two templates and the working values."""
        phrases = self.say(move, **values), self.say(why, **values)
        return Step(*phrases, self.show(state), details=details)


RIGHT, LEFT = Side.RIGHT, Side.LEFT


def read_side(side: str) -> Side:
    """The side that an argument names."""
    one_of(side, ("right", "left"), "side")
    return Side(side)
