"""The letters that may name the variable, and the time base that each one means."""

from __future__ import annotations

from .errors import InputError

LETTERS = ("s", "z", "λ", "D", "x")


def is_discrete(variable: str | None) -> bool:
    """Only z means discrete time."""
    return variable == "z"


def common_variable(*variables: str | None) -> str | None:
    """The first letter given. None stands for a constant, which suits any letter."""
    found = [variable for variable in variables if variable]
    for other in found[1:]:
        if is_discrete(other) != is_discrete(found[0]):
            raise InputError(
                f"{found[0]} and {other} cannot be mixed: z means discrete time, "
                "and the other letters mean continuous time"
            )
    return found[0] if found else None
