"""The poles that the friends of a subspace can move, after Wonham (1974).

A friend of V makes A + BF block triangular along R ⊂ V, where R is what the inputs reach without
leaving V or showing in the output. The poles on R are free, those on V/R are the same for every
friend, and those beyond V are free as far as the inputs reach them.
"""

from __future__ import annotations

from functools import cached_property

from ...algebra.derivation import Step
from ...algebra.errors import InputError, counted
from ...algebra.matrix import Matrix
from ...algebra.phrase import Phrase
from ...algebra.roots import Roots
from ...algebra.subspace import Subspace
from ...forms.hands import RIGHT
from ...systems.geometry.spaces import friend_of, inputs_within, reachable_from
from ...systems.state_space import StateSpace
from ..denominators import Plant, quotient_plant
from ..feedback.state_feedback import place
from ..pole_choice import factors_by_degree


class Confinement:
    """The two placement problems that are left once the feedback must be a friend of `V`."""

    def __init__(self, system: StateSpace, V: Subspace) -> None:
        self.system, self.V, self.friend = system, V, friend_of(system, V)
        self.A = system.A + system.B @ self.friend
        self.silent = inputs_within(system, V).basis
        self.R = reachable_from(self.A, system.B @ self.silent)

    @cached_property
    def inside(self) -> Plant:
        """The motion on R, driven by the silent inputs."""
        A, B = self.R.induced(self.A), self.R.basis.solve(self.system.B @ self.silent)
        return Plant(StateSpace(A, B, variable=self.system.variable))

    @cached_property
    def outside(self) -> Plant:
        """The motion of the equations of V, which say how far the state is from it."""
        return quotient_plant(self.A, self.system.B, self.V.equations, self.system.variable)

    @cached_property
    def zeros(self) -> Roots:
        """The poles on V/R, which are zeros of the system."""
        return Roots(self.V.induced(self.A, self.R).charpoly(), self.system.variable)

    @cached_property
    def fixed_poles(self) -> Roots:
        """The poles that all friends have in common."""
        return Roots(self.zeros.polynomial * self.outside.fixed_poles.polynomial)

    @property
    def movable(self) -> int:
        """How many poles are free."""
        return self.inside.movable + self.outside.movable

    def share(self, poles: Roots) -> tuple[Roots, Roots]:
        """Divide the free poles between R and the rest, keeping conjugates together."""
        by_degree = factors_by_degree(poles.poly)
        if self.R.dim not in by_degree:
            raise InputError(
                f"the part that the output cannot see takes {counted(self.R.dim, 'pole')} and the "
                f"rest takes {self.outside.movable}, but these cannot be divided so without "
                "parting conjugates; replace a pair by two rational real poles",
                name="poles",
            )
        inner = by_degree[self.R.dim]
        return Roots(inner, poles.variable), Roots(poles.poly // inner, poles.variable)

    def place(self, inner: Roots, outer: Roots) -> tuple[Matrix, list[Step]]:
        """The friend with these poles on R and beyond V, and the steps to it."""
        F, steps = self.friend, []
        if inner:
            design = place(self.inside, inner, RIGHT)
            F += self.silent @ self.R.basis.T.solve(Matrix(design.F).T).T
            why = Phrase(
                "Some inputs move the state along $R^*$ unseen by the output. Feedback through "
                "them keeps $F$ a friend, and puts the poles on $R^*$ at {poles}.",
                poles=inner,
            )
            steps.append(Step(Phrase("Place the unseen poles"), why, {"F": F}, (), design.steps))
        if outer:
            design = place(self.outside, outer, RIGHT)
            F += design.F @ self.V.equations
            why = Phrase(
                "Feedback of the part of the state outside $V$ changes nothing on $V$, so $F$ "
                "stays a friend. It puts the remaining free poles at {poles}.",
                poles=outer,
            )
            steps.append(Step(Phrase("Place the other poles"), why, {"F": F}, (), design.steps))
        return F, steps
