"""Figures and panels for divisors, bases and the descriptions of a system."""

from __future__ import annotations

from collections.abc import Iterator

from ..core.algebra.errors import counted
from ..core.algebra.matrix import Matrix
from ..core.algebra.roots import Roots
from ..core.systems.state_space import StateSpace
from ..worked.forms.bases import MinimalBasis
from ..worked.forms.coprimeness import Coprimeness
from ..worked.forms.divisors import CommonDivisor
from ..worked.forms.smith import smith_mcmillan_form
from ..worked.fractions.fractions import left_mfd, right_mfd
from ..worked.phrase import Phrase
from ..worked.polynomial_system import PolynomialSystem
from ..worked.systems.poles_zeros import poles, zeros
from ..worked.systems.realization import SystemLike, as_first_order, matrices, read_system
from . import markup
from .markers import FIXED, PART_ZEROS, UNOBSERVABLE, ZERO
from .notation import unicode
from .plane import PoleZeroMap, distinct_roots
from .young import YoungDiagrams


def _places(P: Matrix, variable: str) -> Roots:
    """Where a matrix falls below its usual rank, each point once."""
    return distinct_roots(smith_mcmillan_form(P).zeros.poly, variable)


def show_rank_drops(drawing: PoleZeroMap, common: CommonDivisor, *, answer: bool = True) -> None:
    """Where the matrices lose rank together (the `answer`), and where the first four do alone."""
    variable = common.side.stack(*common.matrices).variable
    sets = [("together", _places(common.divisor, variable), ZERO)] if answer else []
    if len(common.matrices) > 1:
        for k, (P, style) in enumerate(zip(common.matrices, PART_ZEROS, strict=False), 1):
            sets.append((unicode(f"P_{k}"), _places(P, variable), style))
    held = "Where each loses rank" if sets else "Where the rank drops: not shown yet"
    drawing.show_sets(sets, variable, "Where the rank drops" if answer else held)
    if not sets:
        drawing.description = "The map is drawn at the last step."


def show_degrees(drawing: YoungDiagrams, result: MinimalBasis, *, answer: bool = True) -> None:
    """The degrees of the first prime basis beside the minimal indices, which are the `answer`."""
    degrees = {"first prime basis": result.prime_degrees}
    if answer:
        degrees["minimal basis"] = result.indices
    falling = {name: sorted(parts, reverse=True) for name, parts in degrees.items()}
    drawing.show(falling, "A row of boxes for the degree of each vector")


def show_modes(drawing: PoleZeroMap, X: SystemLike) -> None:
    """The poles and zeros of the transfer matrix, and the modes that it hides."""
    model = as_first_order(X).model
    hidden = [
        ("unobservable", zeros(model, "output_decoupling"), UNOBSERVABLE),
        ("uncontrollable", zeros(model, "input_decoupling"), FIXED),
    ]
    drawing.show(poles(model), zeros(X, "transmission"), hidden, "Modes and zeros")


def tests_table(result: Coprimeness) -> str:
    """The tests of coprimeness, a row each."""
    rows = "".join(
        f'<tr class="{"ml-pass" if test.holds else "ml-fail"}">'
        f"<td><b>{'✓&nbsp;yes' if test.holds else '✗&nbsp;no'}</b></td>"
        f"<td>{markup.sentence(test.claim)}</td></tr>"
        for test in result.tests
    )
    return f"<table>{rows}</table>"


def _descriptions(X: SystemLike) -> Iterator[tuple[Phrase, str]]:
    (model, derivatives), right, left = as_first_order(X), right_mfd(X), left_mfd(X)
    count, equations = sum(right.indices), X
    if not isinstance(X, PolynomialSystem):
        minimal = model.order == count
        equations = left.description if minimal else PolynomialSystem.from_state_space(X)
    lines = (markup.side_by_side([markup.sentence(line)]) for line in equations.equations)
    yield Phrase("Equations, of order {n}", n=model.order), "".join(lines)
    if not isinstance(X, StateSpace):
        heading = Phrase("State space, with {n}", n=counted(model.order, "state"))
        yield heading, markup.values(matrices(model) | {"D": model.D + derivatives})
    if not isinstance(X, Matrix):
        heading = Phrase("Transfer matrix, with {n}", n=counted(count, "pole"))
        yield heading, markup.values({"G": X.transfer_matrix()})
    yield Phrase("Right coprime fraction $G = N D^-1$"), markup.values(right.shown)
    yield Phrase("Left coprime fraction $G = D^-1 N$"), markup.values({"D": left.D, "N": left.N})


def overview(X: SystemLike) -> str:
    """A system in the descriptions other than the one that it was given in."""
    panels = _descriptions(read_system(X))
    return markup.side_by_side(f"<h3>{markup.sentence(name)}</h3>{body}" for name, body in panels)
