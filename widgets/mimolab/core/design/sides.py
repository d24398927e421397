"""The right and left versions of a design.

Each design is worked out for right fractions. Its left version is the same work on the dual
system, with the matrices transposed back and the factors of each product swapped.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ..algebra.derivation import Derivation, Step
from ..algebra.matrix import Matrix
from ..algebra.phrase import Phrase
from ..algebra.requirements import one_of
from ..systems.state_space import StateSpace

SideName: TypeAlias = Literal["right", "left"]

# Each field of a template, as it reads on the right and on the left.
_WORDS = {
    "side": ("right", "left"),
    "column": ("column", "row"),
    "row": ("row", "column"),
    "input": ("input", "output"),
    "output": ("output", "input"),
    "Kronecker": ("Kronecker", "observability"),
    "observability": ("observability", "Kronecker"),
    "controllable": ("controllable", "observable"),
    "reaches": ("reaches", "shows"),
    "stabilisable": ("stabilisable", "detectable"),
    "feedback": ("state feedback", "output injection"),
    "BF": ("BF", "FC"),
}


@dataclass(frozen=True)
class Side:
    """Which version is being told. In a template, `«X·D»` is a product that swaps on the left."""

    name: SideName

    @staticmethod
    def read(name: SideName) -> Side:
        """Read the argument `side`."""
        one_of(name, ("right", "left"), "side")
        return Side(name)

    @property
    def is_left(self) -> bool:
        """Whether the work is done on the dual."""
        return self.name == "left"

    def turn(self, matrix: Matrix) -> Matrix:
        """From the user's matrix to the working one, or back."""
        return matrix.T if self.is_left else matrix

    def facing(self, system: StateSpace) -> StateSpace:
        """From the user's system to the working one, or back."""
        return system.dual() if self.is_left else system

    def word(self, on_the_right: str) -> str:
        """What a word of the right version becomes."""
        return _WORDS[on_the_right][self.is_left]

    def say(self, template: str, /, **values: object) -> Phrase:
        """A phrase written for the right version, as it reads on this side."""
        head, *rest = template.split("«")
        for part in rest:
            product, tail = part.split("»")
            head += "·".join(product.split("·")[:: -1 if self.is_left else 1]) + tail
        return Phrase(head, **({name: self.word(name) for name in _WORDS} | values))

    def show(self, state: Mapping[str, object]) -> dict[str, object]:
        """Working values as the user sees them."""
        return {k: self.turn(v) if isinstance(v, Matrix) else v for k, v in state.items()}

    def step(
        self,
        move: str,
        why: str,
        state: Mapping[str, object],
        details: Derivation | None = None,
        **values: object,
    ) -> Step:
        """A step from two templates and the working values."""
        return Step(
            self.say(move, **values), self.say(why, **values), self.show(state), (), details
        )


RIGHT, LEFT = Side("right"), Side("left")
