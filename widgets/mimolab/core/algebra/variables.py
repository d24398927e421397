"""The letters that may name the variable, and the time base that each one means."""

from __future__ import annotations

from .errors import InputError

LETTERS = ("s", "z", "λ", "D", "x")
SPELLINGS = {"S": "s", "Z": "z", "lambda": "λ", "lamda": "λ"}


class Sampled(str):
    """The letter z with a sampling period, which thus travels with every result written in it."""

    period: float

    def __new__(cls, period: float) -> Sampled:
        letter = super().__new__(cls, "z")
        letter.period = period
        return letter

    def __reduce__(self) -> tuple[type[Sampled], tuple[float]]:
        return Sampled, (self.period,)


def time_base(step: float | bool | None) -> str:
    """The variable for another program's time step: 0 or None, a period, or True or -1."""
    if not step:
        return "s"
    return "z" if step is True or step < 0 else Sampled(float(step))


def sampling_period(variable: str | None) -> float | None:
    """The period of a discrete-time variable, if one was given."""
    return variable.period if isinstance(variable, Sampled) else None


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
    sampled = [variable for variable in found if isinstance(variable, Sampled)]
    for other in sampled[1:]:
        if other.period != sampled[0].period:
            raise InputError(f"the sampling periods {sampled[0].period} and {other.period} differ")
    return next(iter(sampled or found), None)
