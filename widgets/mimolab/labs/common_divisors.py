"""The common divisors lab."""

from __future__ import annotations

from ..core.algebra.errors import InputError
from ..core.algebra.matrix import Matrix, MatrixLike
from ..examples import descriptions, matrices
from ..views.descriptions import show_rank_drops, tests_table
from ..views.plane import PoleZeroMap
from ..worked.forms.coprimeness import Coprimeness, coprimeness
from ..worked.forms.divisors import CommonDivisor
from ..worked.forms.quotients import Division, left_divide, right_divide
from .parts.boxes import Widget, card, columns, maths, set_visible
from .parts.controls import Counter, choice, sides
from .parts.editor import Editor, halves
from .parts.report import script_of
from .parts.stepped_lab import SteppedLab

Outcome = CommonDivisor | Coprimeness | Division
_OTHERS = ("P2", "P3", "P4")


class CommonDivisors(SteppedLab[Outcome, Matrix]):
    """Find the greatest common divisor of up to four matrices, or of the rows (or columns) of one.

    Settings: the `count` of matrices, `P2`, `P3` and `P4`, `side` ("right" or "left"), `task`
    ("divisor", "tests" or "divide") and `show_answer`.
    """

    title = "Common divisors"
    question = "What do polynomial matrices share, and on which side?"
    symbol = "P1"
    examples = (
        descriptions.SHARED_DIVISOR,
        descriptions.SAME_DETERMINANT,
        descriptions.ONE_SIDED,
        descriptions.TWO_POLYNOMIALS,
        descriptions.THREE_MATRICES,
        descriptions.COMPLEX_DROP,
        descriptions.LONG_DIVISION,
        matrices.DEPENDENT_ROWS.but(
            "One matrix has a divisor too: that of its rows. It is singular here."
        ),
    )

    def __init__(self, P1: MatrixLike = None, *others: MatrixLike, **settings: object) -> None:
        if len(others) > len(_OTHERS):
            raise InputError("this lab shows up to four matrices; ml.gcrd and ml.gcld take more")
        settings = dict(zip(_OTHERS, others, strict=False)) | settings
        if given := [k for k, name in enumerate(_OTHERS, 2) if name in settings]:
            settings.setdefault("count", given[-1])
        super().__init__(P1, **settings)

    def build(self) -> list[Widget]:
        self.others = [self.control(n, Editor(self.guard, n), self._edited) for n in _OTHERS]
        note, first, options = self.inputs.children
        self.inputs.children = (note, halves(first, *self.others), options)
        self.count = self.option("count", Counter(self.guard, "matrices", most=len(_OTHERS) + 1))
        self.side = self.option("side", sides())
        tasks = {"Find the divisor": "divisor", "Five tests": "tests", "Divide P₁ by P₂": "divide"}
        self.task = self.option("task", choice("Task", tasks))
        self.map, self._table = self.plot(PoleZeroMap(4.2, 2.8)), maths()
        tests = card(self._table, heading="Are they coprime? Five tests")
        steps = columns(self.stepper, self.map)
        return [steps, self.build_answer(tests), self.report.verdict, tests]

    def compute(self, given: Matrix) -> Outcome:
        family = [given]
        for k, editor in enumerate(self.others, 2):
            set_visible(editor, k <= self.count.value)
        for editor in self.others[: self.count.value - 1]:
            if editor.value == [["0"]]:
                editor.value = given * 0
            family.append(editor.read())
        tests = coprimeness(*family, side=self.side.value)
        result: Outcome = tests if self.task.value == "tests" else tests.common
        if self.task.value == "divide":
            result = self._divide(family)
        self._tests = tests
        return result

    def _divide(self, family: list[Matrix]) -> Division:
        if len(family) != 2:
            raise InputError(f"division takes two matrices, not {len(family)}")
        try:
            return (right_divide if self.side.value == "right" else left_divide)(*family)
        except InputError as error:
            error.name = "P2"
            raise

    def draw(self) -> None:
        self._table.value = tests_table(self._tests)

    def draw_answer(self, shown: bool) -> None:
        self.map.draw(show_rank_drops, self._tests.common, answer=shown)

    def code(self) -> str:
        rest = dict(zip(_OTHERS, self._tests.common.matrices[1:], strict=False))
        side, names = self.side.value, ", ".join(["P1", *rest])
        call = {
            "divisor": f"gc{side[0]}d({names})",
            "tests": f'coprimeness({names}, side="{side}")',
            "divide": f"{side}_divide({names})",
        }[self.task.value]
        return "".join(f"{n} = {script_of(P)}\n" for n, P in rest.items()) + f"result = ml.{call}"
