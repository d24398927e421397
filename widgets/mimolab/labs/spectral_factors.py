"""The Spectral factors lab."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any

from ..core.algebra.errors import InputError
from ..core.algebra.matrix import MatrixLike
from ..core.algebra.region import Region
from ..core.algebra.roots import Roots, picked
from ..examples import lambda_matrices as catalogue
from ..numerics.arrays import Source
from ..views import markup
from ..views.latent import Convergence, RootMap, on_the_edge
from ..views.sign_errors import SignErrors
from ..worked.latent import factors
from ..worked.latent.blocks import BlockForm, block_diagonalize
from ..worked.latent.divisors import CompleteDivisors, complete_divisors, irreducible_divisors
from ..worked.latent.inverse import InverseRealization
from ..worked.latent.sign import MatrixSign, matrix_sign
from .parts.boundaries import Boundaries
from .parts.boxes import Widget, card, columns, row, set_visible, small_print
from .parts.controls import choice, menu
from .parts.denominators import Denominator
from .parts.lab import Lab
from .parts.root_picker import RootPicker, root_targets

Outcome = factors.SpectralFactors | MatrixSign | BlockForm | CompleteDivisors
# For each task: its name in the menu, and the Python that does it for a choice of roots.
_TASKS = {
    "factors": ("Spectral factors P = LUR", "spectral_factors(P, {roots})"),
    "sign": ("Sign iteration", "matrix_sign(A, {roots}, order={order})"),
    "blocks": ("Block diagonal form", "block_diagonalize(A, {roots})"),
    "right": ("Complete set, right", "complete_divisors(P, {roots})"),
    "left": ("Complete set, left", 'complete_divisors(P, {roots}, side="left")'),
    "finest right": ("Irreducible set, right", "irreducible_divisors(P)"),
    "finest left": ("Irreducible set, left", 'irreducible_divisors(P, side="left")'),
}


class SpectralFactors(Lab[Outcome, Source]):
    """Drag a boundary across the latent roots, or click them, and see the factors change.

    Settings: `split` ("one", "two" or "roots"), the `boundaries` or the `roots`, the `order` of
    the iteration, and what to `derive`. Given a plant, the lab works on its denominator.
    """

    title = "Spectral factors"
    question = "Can a λ-matrix be split into factors that hold just the roots you choose?"
    symbol = "P"
    takes_models = True
    examples = (
        catalogue.THREE_CLUSTERS.but(boundaries=[0]),
        catalogue.MIRRORED_ROOTS,
        catalogue.ROOTS_ON_THE_AXIS.but(boundaries=[0]),
        catalogue.FOURFOLD_ROOT.but(split="roots", roots=["-1", "-1"]),
        catalogue.DAMPED_MASSES,
        catalogue.THREE_RINGS.but(split="two", boundaries=[0.5, 1]),
    )

    def __init__(self, P: MatrixLike = None, **settings: object) -> None:
        super().__init__(P, **settings)

    def build(self) -> list[Widget]:
        ways = {"One boundary": "one", "Two boundaries": "two", "Picking roots": "roots"}
        self.split = self.option("split", choice("Split by", ways))
        tasks = {label: task for task, (label, _) in _TASKS.items()}
        self.derive = self.option("derive", menu("Derive", tasks))
        orders = {str(k): k for k in (2, 3, 4, 8)}
        self.order = self.option("order", menu("Order of iteration", orders))
        self.boundaries = self.control("boundaries", Boundaries(self.guard), self._moved)
        self.roots = self.control("roots", RootPicker(self.guard, "Chosen roots"))
        self._denominator = Denominator()
        self.inputs.children += (self._denominator.note,)
        self.map, self.convergence = self.plot(RootMap(5.0, 3.1)), self.plot(Convergence(4.8, 3.1))
        self.map.handles_for = lambda plane: self.boundaries.handles(plane) if self._region else ()
        self._hint = small_print()
        controls = row(self.boundaries, self.roots, self._hint)
        figures = card(controls, columns(self.map, self.convergence))
        return [figures, self.report.verdict, self.stepper]

    def compute(self, given: Source) -> Outcome:
        inverse, task = self._denominator.inverse_of(given), self.derive.value
        A, roots = inverse.system.A, inverse.system.eigenvalues
        picking = self.split.value == "roots"
        set_visible(self.roots, picking)
        set_visible(self.boundaries, not picking)
        if picking and task == "sign":
            raise InputError("the sign iteration needs a boundary, so split by one or two")
        region = None if picking else self._fitted(roots)
        wanted = region or self.roots.fit(roots, max(A.shape[0] // 2, 2))
        result = _derived(task, inverse, wanted, self.order.value)
        self._roots, self._region, self._wanted, self._signs = roots, region, wanted, SignErrors(A)
        self._derived_for = self.boundaries.gaps
        return result

    def _fitted(self, roots: Roots) -> Region:
        return self.boundaries.fit(roots, 1 if self.split.value == "one" else 2)

    def _moved(self) -> None:
        """Only the sign depends on where a boundary lies between two roots."""
        if not self._failure:
            with suppress(InputError):  # Recomputing meets it again, and reports it.
                self._region = self._wanted = self._fitted(self._roots)
                stands = self.boundaries.gaps == self._derived_for and self.derive.value != "sign"
                if self.boundaries.held or stands:
                    self._follow()
                    if not self.boundaries.held:
                        self.report.script.value = markup.script(self.python)
                    return
        self.recompute()

    def draw(self) -> None:
        label = "chosen, for the right factor" if self.derive.value == "factors" else "chosen"
        self.map.drawing.show(self._roots, label)
        ways = ["drag the ring"] * bool(self._region)
        ways += ["click a root"] * (self.derive.value != "sign")
        self._hint.value = f"In the plane, {' or '.join(ways)}."
        self._drawn_for: object = None
        self._follow()

    def _follow(self) -> None:
        """Bring the two figures to the present choice."""
        roots, region, drawing = self._roots, self._region, self.map.drawing
        if self._drawn_for != self.boundaries.gaps:
            chosen = picked(roots, self._wanted)
            self._edge = roots.on_boundary(region) if region else Roots()
            drawing.choose(chosen, self._edge)
            targets = root_targets(drawing.axes, "Root", roots, chosen, partial(self._pick, chosen))
            self.map.targets = () if self.derive.value == "sign" else targets
            self._drawn_for = self.boundaries.gaps
        drawing.bound(region)
        runs, note = {}, ""
        if region is None:
            note = "The sign needs a boundary.\nPicked roots are split directly."
        elif self._edge:
            note = on_the_edge(self._edge)
        else:
            orders = 2, max(self.order.value, 3)
            runs = {k: self._signs.slowest(region, self.boundaries.gaps, k) for k in orders}
        self.convergence.drawing.show_errors(runs, note)
        self.map.refresh()
        self.convergence.refresh()

    def _pick(self, chosen: Roots, mode: Roots) -> None:
        self.split.value = "roots"
        self.roots.toggle(self._roots, chosen, mode)

    def code(self) -> str:
        roots = self.boundaries.code if self._region else self.roots.code
        call = _TASKS[self.derive.value][1].format(roots=roots, order=self.order.value)
        states = "A = ml.realize_inverse(P).system.A\n" * ("(A," in call)
        return f"{self._denominator.code}{states}result = ml.{call}"


def _derived(task: str, P: InverseRealization, wanted: Any, order: int) -> Outcome:
    if task == "sign":
        return matrix_sign(P.system.A, wanted, order)
    if task == "factors":
        return factors.spectral_factors(P, wanted)
    if task == "blocks":
        return block_diagonalize(P.system.A, wanted)
    if task.startswith("finest"):
        return irreducible_divisors(P, task.split()[1])
    return complete_divisors(P, wanted, side=task)
