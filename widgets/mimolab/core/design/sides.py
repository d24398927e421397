"""The right and left versions of a design.

Each design is worked out for right fractions. Its left version is the same work on the dual
system, with the matrices transposed back and the factors of each product swapped.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..algebra.derivation import Check, Derivation, Step
from ..algebra.matrix import Matrix, MatrixLike
from ..algebra.phrase import Phrase
from ..algebra.residual import check_equal
from ..forms import hands
from ..systems.state_space import StateSpace

# Each field of a template, as it reads on the right and on the left.
_WORDS = {
    "side": ("right", "left"),
    "other": ("left", "right"),
    "column": ("column", "row"),
    "row": ("row", "column"),
    "input": ("input", "output"),
    "output": ("output", "input"),
    "Kronecker": ("Kronecker", "observability"),
    "observability": ("observability", "Kronecker"),
    "controllable": ("controllable", "observable"),
    "reaches": ("reaches", "shows"),
    "feedback": ("state feedback", "output injection"),
    "B": ("B", "C"),
    "BF": ("BF", "FC"),
}


@dataclass(frozen=True)
class Version:
    """A `Hand`, with the words for a system and for its dual."""

    hand: hands.Hand

    @staticmethod
    def read(side: str) -> Version:
        """Read the argument `side`."""
        return Version(hands.read_hand(side))

    @property
    def is_left(self) -> bool:
        """Whether the work is done on the dual."""
        return self.hand is hands.LEFT

    def turn(self, matrix: Matrix) -> Matrix:
        """From the user's matrix to the working one, or back."""
        return self.hand.turn(matrix)

    def facing(self, system: StateSpace) -> StateSpace:
        """From the user's system to the working one, or back."""
        return system.dual() if self.is_left else system

    def word(self, on_the_right: str) -> str:
        """What a word of the right version becomes."""
        return _WORDS[on_the_right][self.is_left]

    def say(self, template: str, /, **values: object) -> Phrase:
        """A phrase written for the right version, as it reads on this side."""
        return Phrase(self.hand.mirror(template), **({w: self.word(w) for w in _WORDS} | values))

    def check(self, passed: object, template: str, /, **values: object) -> Check:
        """Such a claim, with its outcome."""
        return Check(self.say(template, **values), bool(passed))

    def equal(
        self, left: MatrixLike, right: MatrixLike, template: str, /, **values: object
    ) -> Check:
        """The claim that two values are equal, or nearly so if the plant is rounded."""
        return check_equal(left, right, "{claim}", claim=self.say(template, **values))

    def show(self, state: Mapping[str, object]) -> dict[str, object]:
        """Working values and their names, as the user sees them."""
        return {
            self.hand.mirror(name): self.turn(value) if isinstance(value, Matrix) else value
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


RIGHT, LEFT = Version(hands.RIGHT), Version(hands.LEFT)
