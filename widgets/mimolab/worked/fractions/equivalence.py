"""Whether two descriptions are of one system: their first-order models must be similar."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from ...core.algebra.errors import InputError, located
from ...core.algebra.matrix import Matrix
from ...core.algebra.polynomial import common_variable
from ...core.algebra.rational import RationalFunction
from ...core.algebra.spectrum import applied
from ...core.systems.equivalence import Comparison, compare
from ...core.systems.geometry import Geometry
from ...core.systems.realization import FirstOrder
from ...core.systems.state_space import StateSpace
from ..derivation import Check, Derivation, Result, Step, check, step
from ..phrase import Phrase
from ..polynomial_system import PolynomialSystem
from ..systems.poles_zeros import poles
from ..systems.realization import (
    System,
    SystemLike,
    as_first_order,
    as_transfer_matrix,
    first_order_steps,
    matrices,
    modes_out_of_reach,
    read_system,
)

_EQUATIONS = "$T A_1 = A_2 T$, $T B_1 = B_2$, $C_1 = C_2 T$"
_INVARIANTS: dict[str, Callable[[System], object]] = {
    "transfer matrices": as_transfer_matrix,
    "orders": lambda X: len(poles(X)),
    "modes": poles,
    "uncontrollable modes": lambda X: modes_out_of_reach(as_first_order(X).model),
    "unobservable modes": lambda X: modes_out_of_reach(as_first_order(X).model.dual()),
    "invariant zeros": lambda X: Geometry(as_first_order(X).model).zeros,
}


def _model_step(source: System, form: FirstOrder, k: int) -> Step:
    why, details = "These equations of first order keep every mode.", None
    if isinstance(source, Matrix):
        why = "A transfer matrix stands for its minimal realisation."
    elif isinstance(source, PolynomialSystem):
        details = Derivation.of(first_order_steps(source))
    named = matrices(form.model) | {"D": form.model.D + form.derivatives}
    state = {f"{name}_{k}": M for name, M in named.items()}
    return step("A model of system {k}", why, state, details, k=k)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Equivalence(Result):
    """The change of basis x₂ = `T`x₁ between the models of two systems; None if there is none."""

    T: Matrix | None
    _sources: tuple[System, System]
    _forms: tuple[FirstOrder, FirstOrder]
    _found: Comparison

    @property
    def equivalent(self) -> bool:
        """Whether the two are descriptions of one system."""
        return self.T is not None

    @property
    def models(self) -> tuple[StateSpace, ...]:
        """The two state-space models that `T` relates."""
        return tuple(form.model for form in self._forms)

    @property
    def verdict(self) -> Phrase:
        if self.equivalent:
            return Phrase("The systems are equivalent: their states are related by $x_2 = T x_1$.")
        return Phrase("The systems are not equivalent. {why}", why=self._obstacle())

    @property
    def shown(self) -> Mapping[str, object]:
        return {"T": self.T} if self.equivalent else {}

    def _obstacle(self) -> Phrase:
        if self._found.different:
            name, a, b = self._found.different
            return Phrase("Their {name} differ: {a} against {b}.", name=name, a=a, b=b)
        if self._found.jordan:
            p, ours, theirs = self._found.jordan
            return Phrase(
                "Their Jordan forms differ: with $p({s}) = {p}$, the rank of $p(A)$ is {ours} for "
                "the first and {theirs} for the second.",
                p=p,
                ours=ours,
                theirs=theirs,
                s=self.models[0].variable,
            )
        return Phrase(
            "Their hidden modes are attached in different ways: the linear equations "
            f"{_EQUATIONS} have no invertible solution."
        )

    def _steps(self) -> Iterator[Step]:
        yield step(
            "The question",
            "Two systems are equivalent when a change of basis takes a state-space model of one to "
            "a model of the other.",
        )
        yield from map(_model_step, self._sources, self._forms, (1, 2))
        for name, value in self._found.shared.items():
            yield step(f"Compare the {name}", "They agree, as they must.", {"both": value})
        if self.equivalent:
            yield step("Solve for $T$", _EQUATIONS + " are linear in $T$.", self.shown)
        elif self._found.different:
            name, ours, theirs = self._found.different
            yield step(f"Compare the {name}", self._obstacle(), {"first": ours, "second": theirs})
        else:
            move = "Compare the Jordan forms" if self._found.jordan else "Solve for $T$"
            yield step(move, self._obstacle(), {"A_1": self.models[0].A, "A_2": self.models[1].A})

    def _checks(self) -> Iterator[Check]:
        (a, b), T = self.models, self.T
        ours, theirs = (form.derivatives for form in self._forms)
        yield check(
            a.transfer_matrix() + ours == as_transfer_matrix(self._sources[0])
            and b.transfer_matrix() + theirs == as_transfer_matrix(self._sources[1]),
            "Each model has the transfer matrix of its system",
        )
        if T is None or not self.equivalent:
            duals = compare(FirstOrder(b.dual(), theirs.T), FirstOrder(a.dual(), ours.T))
            claim = "The dual systems, compared in the other order, are not equivalent either"
            yield check(duals.T is None and not self.equivalent and self._differ_so(), claim)
            return
        yield check(T.det(), "$T$ is invertible: $det T = {det}$", det=T.det())
        yield check(T @ a.A == b.A @ T, "$T A_1 = A_2 T$")
        yield check(T @ a.B == b.B and a.C == b.C @ T, "$T B_1 = B_2$ and $C_1 = C_2 T$")
        yield check(a.D + ours == b.D + theirs, "$D_1 = D_2$")

    def _differ_so(self) -> bool:
        """Whether the two systems have the values that the verdict gives for them."""
        if self._found.different:
            name, *values = self._found.different
            return [*map(_INVARIANTS[name], self._sources)] == values
        if self._found.jordan:
            p, *ranks = self._found.jordan
            unit = Matrix.identity(self.models[0].order)
            return [applied(RationalFunction(p), X.A, unit).rank() for X in self.models] == ranks
        return True

    def __bool__(self) -> bool:
        return self.equivalent


def _modelled(X: SystemLike, name: str) -> tuple[System, FirstOrder]:
    with located(name):
        source = read_system(X)
        form = as_first_order(source)
        if not form.model.exact:
            raise InputError("equivalence is decided exactly, and these entries are rounded")
    return source, form


def equivalence(X1: SystemLike, X2: SystemLike) -> Equivalence:
    """Whether two systems are strictly equivalent: the same but for the choice of state.

    Hidden modes count, so equal transfer matrices are not enough. Either may be improper.

    >>> equivalence("y' + y = u", StateSpace(-1, 2, 0.5)).T
    Matrix("2")
    >>> equivalence("y' + y = u", "y'' + y' = u'")
    The systems are not equivalent. Their orders differ: 1 against 2.
    """
    (one, first), (two, second) = _modelled(X1, "X1"), _modelled(X2, "X2")
    common_variable(*(form.model.variable for form in (first, second) if form.model.order))
    found = compare(first, second)
    return Equivalence(T=found.T, _sources=(one, two), _forms=(first, second), _found=found)
