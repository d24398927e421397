"""How values show themselves in a notebook, and the public ways to ask for a view."""

from __future__ import annotations

from contextlib import AbstractContextManager
from importlib import import_module
from typing import TYPE_CHECKING, cast

import numpy as np

from ..core.algebra.errors import InputError, quoted
from ..core.algebra.notation import Displayable, notation
from ..interchange.decimals import MOST_DIGITS, Numbers, NumbersChoice, showing
from ..worked.caution import HANGS
from ..worked.derivation import Checks, Derivation, Result, Step
from ..worked.phrase import Phrase
from ..worked.plants import read_plant
from . import markup
from .latex import tex
from .steps import named_state

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GAP = " &emsp; "
_MOST_STEPS = 60
_WAY_OUT = "`ml.fragility(plant).nearby` has the simpler structure exactly."


def _step(step: Step) -> str:
    state = _GAP.join(markup.named_formulas(named_state(step)))
    return f"**{markup.sentence(step.move)}**&ensp;{markup.sentence(step.why)}\n\n{state}"


def _markdown(value: object) -> str | None:
    match value:
        case Result():
            shown = _GAP.join(markup.named_formulas(value.shown))
            verdict, caution = markup.sentence(value.verdict), value.caution
            if caution:
                verdict += f"\n\n**{HANGS}** {markup.sentence(caution)} {_WAY_OUT}"
            return f"{verdict}\n\n{shown}"
        case Derivation() if value:
            steps = [f"({i}) {_step(step)}" for i, step in enumerate(value[:_MOST_STEPS], 1)]
            rest = len(value) - _MOST_STEPS
            return "\n\n".join(steps + [f"… and {rest} more steps."] * (rest > 0))
        case Derivation():
            return repr(value)
        case Step():
            return _step(value)
        case Checks():
            return "  \n".join(f"{'✓' if c else '✗'} {markup.sentence(c.claim)}" for c in value)
        case Phrase():
            return markup.sentence(value)
    return None


def _render(value: object) -> dict[str, str]:
    if (prose := _markdown(value)) is not None:
        return {"text/markdown": prose}
    formula = markup.formula(tex(value), display=True)
    return {"text/latex": formula} if formula.startswith("$") else {}


notation.render = _render


def _checked(numbers: object, name: str, words: tuple[str, ...] = ()) -> Numbers:
    if isinstance(numbers, int | np.integer) and 1 <= numbers <= MOST_DIGITS:
        return int(numbers)
    if isinstance(numbers, str) and numbers in words:
        return cast("Numbers", numbers)
    allowed = "".join(f'"{word}", ' for word in words) + "or " * bool(words)
    cause = f"{quoted(numbers)} is not {allowed}a whole number from 1 to {MOST_DIGITS}"
    raise InputError(cause, name=name)


def latex(value: object, digits: int | None = None) -> str:
    r"""A matrix, a model, a set of roots or a result as a LaTeX formula, without the dollars.

    It is exact, unless a number of significant `digits` is given.

    >>> print(latex("1/(s+1), s^2"))
    \begin{bmatrix} \dfrac{1}{s + 1} & s^{2} \end{bmatrix}
    >>> print(latex("1/3, 22/7", digits=3))
    \approx \begin{bmatrix} 0.333 & 3.14 \end{bmatrix}
    """
    with showing("exact" if digits is None else _checked(digits, "digits")):
        return tex(value if isinstance(value, Displayable) else read_plant(value))


class NumbersShown(AbstractContextManager[None]):
    """The choice that `show_numbers` has made. A `with` block undoes it at its end."""

    def __init__(self, choice: Numbers) -> None:
        self._choice, self._before, NumbersChoice.usual = choice, NumbersChoice.usual, choice

    def __exit__(self, *_: object) -> None:
        NumbersChoice.usual = self._before

    def __repr__(self) -> str:
        words = {"automatic": "exactly while tidy, and else to 4 digits", "exact": "exactly"}
        return f"Numbers are shown {words.get(str(self._choice), f'to {self._choice} digits')}."


def show_numbers(choice: Numbers = "automatic") -> NumbersShown:
    """Choose how numbers are shown: "automatic", "exact", or to so many significant digits.

    The choice holds for notebook output, sentences and handouts, and labs start with it. What is
    computed does not change, and nor does the `repr` of a value.

    >>> from mimolab import poles
    >>> with show_numbers(3):
    ...     print(poles("1/(3s + 1)"))
    ≈ -0.333
    """
    return NumbersShown(_checked(choice, "choice", ("automatic", "exact")))


def plot(value: object) -> Figure:
    """The matplotlib figure for a result, or the pole-zero map of a plant.

    It shows itself in a notebook, and `savefig` writes it to a file. Its `axes` are ordinary
    ones, to restyle as you like. pyplot is not involved.
    """
    figure: Figure = import_module(".plots", __package__).drawing_of(value).handed_over()
    return figure
