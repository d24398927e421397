"""The common divisors lab."""

from __future__ import annotations

from ..core.algebra.derivation import Result
from ..core.algebra.errors import InputError
from ..core.algebra.matrix import Matrix, MatrixLike
from ..core.forms.coprimeness import coprimeness
from ..core.forms.quotients import left_divide, right_divide
from ..examples import descriptions, matrices
from ..views.descriptions import show_rank_drops, tests_table
from ..views.plane import PoleZeroMap
from .parts.boxes import Widget, card, columns, maths, set_visible, stack
from .parts.controls import choice, switch
from .parts.editor import Editor
from .parts.lab import Lab
from .parts.report import script_of


class CommonDivisors(Lab):
    """Find the greatest common divisor of two matrices, or of the rows (or columns) of one.

    Settings: `second` and its matrix `P2`, `side` ("right" or "left") and `task` ("divisor",
    "tests" or "divide").
    """

    title = "Common divisors"
    question = "What do two polynomial matrices share, and on which side?"
    symbol = "P1"
    examples = (
        descriptions.SHARED_DIVISOR,
        descriptions.SAME_DETERMINANT,
        descriptions.ONE_SIDED,
        descriptions.TWO_POLYNOMIALS,
        descriptions.COMPLEX_DROP,
        descriptions.LONG_DIVISION,
        matrices.DEPENDENT_ROWS.but(
            "One matrix has a divisor too: that of its rows. It is singular here."
        ),
    )

    def __init__(self, P1: MatrixLike = None, P2: MatrixLike = None, **settings: object) -> None:
        second = {} if P2 is None else {"second": True, "P2": P2}
        super().__init__(P1, **{**second, **settings})

    def build(self) -> list[Widget]:
        self.P2 = self.control("P2", Editor(self.guard, "P2"), self._edited)
        note, first, options = self.inputs.children
        self.inputs.children = (note, columns(first, self.P2), options)
        self.second = self.option("second", switch("A second matrix"))
        self.side = self.option("side", choice("Side", {"Right": "right", "Left": "left"}))
        tasks = {"Find the divisor": "divisor", "Five tests": "tests", "Divide P1 by P2": "divide"}
        self.task = self.option("task", choice("Task", tasks))
        self.map, self._table = self.plot(PoleZeroMap(4.2, 2.5)), maths()
        beside = stack(self.map, card(self._table, heading="Are they coprime?"))
        return [columns(self.stepper, beside)]

    def compute(self, given: Matrix) -> Result:
        set_visible(self.P2, self.second.value)
        family = [given, self.P2.read()] if self.second.value else [given]
        tests = coprimeness(*family, side=self.side.value)
        result: Result = tests if self.task.value == "tests" else tests.common
        if self.task.value == "divide":
            result = self._divide(family)
        self._tests = tests
        return result

    def _divide(self, family: list[Matrix]) -> Result:
        if len(family) < 2:
            raise InputError("division needs a second matrix to divide by")
        try:
            return (right_divide if self.side.value == "right" else left_divide)(*family)
        except InputError as error:
            error.name = "P2"
            raise

    def draw(self) -> None:
        show_rank_drops(self.map.drawing, self._tests.common)
        self.map.refresh()
        self._table.value = tests_table(self._tests)

    def code(self) -> str:
        side, rest = self.side.value, self._tests.common.matrices[1:]
        names = "P1, P2" if rest else "P1"
        call = {
            "divisor": f"gc{side[0]}d({names})",
            "tests": f'coprimeness({names}, side="{side}")',
            "divide": f"{side}_divide({names})",
        }[self.task.value]
        return "".join(f"P2 = {script_of(P)}\n" for P in rest) + f"result = ml.{call}"
