"""From a numerator to its invariant subspace, and back (Theorems 4.1, 5.5 and 5.12 to 5.20)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...core.algebra.errors import InputError, counted, located
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.rational import variable
from ...core.algebra.roots import Roots
from ...core.algebra.subspace import Subspace
from ...core.design.numerators import ProperForm, canonical, proper_form, shift, vanishing_on
from ...core.design.placement import Plant
from ...core.forms.divisors import is_unimodular
from ...core.forms.reduced import column_degrees, leading_coefficients, row_degrees
from ...core.forms.tableau import Reduced
from ...core.systems.geometry import Geometry
from ...core.systems.state_space import StateSpace
from ...core.systems.structure import power_basis, state_numerator
from ...interchange.requirements import polynomial_matrix, written_in
from ..derivation import Check, Result, Step, check, step
from ..forms.reduction import is_popov_form
from ..forms.steps import derivation_of
from ..identities import has_roots
from ..phrase import Phrase, listed
from ..residual import check_equal
from ..systems.poles_zeros import zeros
from ..systems.realization import SystemLike, as_system, matrices


def _reduction_step(proper: ProperForm, reduced: Reduced) -> Step:
    """Algorithm 5.3, with the row operations folded in."""
    uneven = len(set(proper.plant.indices)) > 1
    count, lost = len(reduced.moves), reduced.rank < reduced.form.shape[0]
    return step(
        "Reduce to proper form",
        "Multiply by $H$, which brings every column to the largest index. " * uneven
        + (
            "The leading coefficients of the rows are dependent, and {moves} can mend that. Row "
            "operations only mix outputs and their derivatives, so the same states keep them at "
            "zero."
            if count
            else "The leading coefficients $K$ of the rows are independent already, so $Γ$ needs "
            "no row operations."
        )
        + " Zero rows say nothing, and are dropped." * lost,
        {"Γ": proper.form, "K": proper.leading} | ({"H": shift(proper.plant)} if uneven else {}),
        derivation_of(reduced) if count else None,
        moves=counted(count, "row operation"),
    )


def _annihilator_steps(proper: ProperForm, V: Subspace) -> Iterator[Step]:
    """Theorem 5.12: outputs whose V* is a given subspace."""
    yield step(
        "Take the equations of $V$ as outputs",
        "The rows of $W$ are zero exactly on $V$. Some feedback keeps the state in $V$, so $V$ is "
        "$V^*$ for the outputs $Wx$, and their numerator is $W·S$.",
        {"V": V, "W": V.equations, "W·S": V.equations @ proper.plant.S},
    )
    yield step(
        "Keep the lowest rows",
        "Eliminating the highest powers first leaves {rows} of least degree. Every row of $W·S$ "
        "is a polynomial combination of these.",
        {"Γ": proper.form, "K": proper.leading},
        rows=counted(proper.form.shape[0], "row"),
    )


def _stripe_steps(proper: ProperForm) -> Iterator[Step]:
    """Theorem 5.5: the deficiencies, the stripe and its kernel."""
    plant, rows = proper.plant, sum(proper.orders)
    direct = " At −1, the input shows in that output at once." if 0 in proper.orders else ""
    why = Phrase(
        "In each row, the marked entries come nearest to the degrees that the columns allow, "
        "{allowed}. The room that is left is the row's deficiency: {deficiencies}." + direct,
        allowed=listed(index - 1 for index in plant.indices),
        deficiencies=listed(proper.deficiencies),
    )
    nearest = tuple(
        (i, j)
        for i, row in enumerate(proper.form.nums)
        for j, index in enumerate(plant.indices)
        if row[j] and row[j].degree() + proper.orders[i] == index
    )
    yield Step(Phrase("Count the degree deficiencies"), why, {"Γ": proper.form}, nearest)
    yield step(
        "Write the stripes",
        "Multiplying a row by ${s}$ gives the {later} of its output, which must be zero too. Doing "
        "so while there is room gives $Z·Γ$, with {rows}. The outputs with that numerator form the "
        "stripe matrix: $C^e·S = Z·Γ$.",
        {"Z·Γ": proper.multiples(), "C^e": proper.stripe},
        s=plant.variable,
        later="next value" if plant.system.discrete else "derivative",
        rows=counted(rows, "row"),
    )
    yield step(
        "Take the kernel",
        "One more factor ${s}$ would bring in the input, which can then hold the outputs at zero, "
        "as $K$ has independent rows. So there are no further conditions, and $V^* = ker C^e$ has "
        "dimension ${n} − {rows} = {dim}$.",
        {"C^e": proper.stripe, "V^*": proper.subspace},
        s=plant.variable,
        n=plant.system.order,
        rows=rows,
        dim=proper.subspace.dim,
    )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Numerator(Result):
    """A numerator `N`, its proper `form` Γ, and the `subspace` on which its outputs can stay zero.

    `left` is unimodular, and `left @ N` is Γ above any zero rows. The subspace is V* of `system`.
    """

    system: StateSpace
    N: Matrix
    left: Matrix
    proper: ProperForm
    _source: Reduced | Subspace  # The row reduction of N, or the subspace that was given.
    _own: bool = False  # Whether N belongs to the outputs that the plant was given with.

    @property
    def indices(self) -> tuple[int, ...]:
        """The Kronecker indices, one for each column."""
        return self.proper.plant.indices

    @property
    def D(self) -> Matrix:
        """The D of the fraction N·D⁻¹, whose column degrees are the indices."""
        return self.proper.plant.D

    @property
    def form(self) -> Matrix:
        """Γ, whose rows have independent leading coefficients once its columns are shifted."""
        return self.proper.form

    @property
    def leading(self) -> Matrix:
        """Those leading coefficients, K."""
        return self.proper.leading

    @property
    def deficiencies(self) -> tuple[int, ...]:
        """The degree deficiency of each row of Γ; -1 for a row with a feedthrough."""
        return self.proper.deficiencies

    @property
    def stripe(self) -> Matrix:
        """The stripe matrix, in the coordinates of the system."""
        return self.proper.stripe

    @property
    def subspace(self) -> Subspace:
        """The kernel of the stripe matrix."""
        return self.proper.subspace

    @cached_property
    def canonical(self) -> Matrix:
        """The one member of the class that is in echelon form."""
        return canonical(self.proper.plant, self.proper.multiples(1)).form

    @cached_property
    def zeros(self) -> Roots:
        """Where the numerator loses rank."""
        return zeros(self.system)

    def quotient(self, divisor: Numerator) -> Matrix | None:
        """The polynomial K with `form == K @ divisor.form`, or None.

        Without feedthrough, there is one exactly when `divisor.subspace <= subspace`.
        """
        require_same_pair(divisor, self.system, "divisor")
        return divisor.proper.quotient_of(self.form)

    @property
    def verdict(self) -> Phrase:
        dim, zeros = self.subspace.dim, self.zeros
        return Phrase(
            "The stripe matrix has {rows}, so $V^*$ has dimension {dim}. Zeros: {zeros}."
            + " The rest of $V^*$ is $R^*$, of dimension {free}." * (dim > len(zeros)),
            rows=counted(sum(self.proper.orders), "row"),
            dim=dim,
            zeros=zeros,
            free=dim - len(zeros),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        s = self.system.variable
        return {f"N({s})": self.N, f"Γ({s})": self.form, "C^e": self.stripe, "V^*": self.subspace}

    def _steps(self) -> Iterator[Step]:
        plant, n = self.proper.plant, self.system.order
        why = "It has {states}, all within reach of the inputs."
        yield step("The plant", why, matrices(plant.system), states=counted(n, "state"))
        yield step(
            "Write the state as a fraction",
            "Here $({s}I − A)^-1 B = S·D^-1$. The column degrees of $D$ are the Kronecker indices "
            "{indices}. Every row of polynomials with lower degrees than these is $c·S$ for "
            "exactly one output $cx$.",
            {"S": plant.S, "D": plant.D},
            s=plant.variable,
            indices=listed(plant.indices),
        )
        if self._own:
            yield step(
                "Read off the numerator",
                "The transfer matrix is $P = N·D^-1$ with $N = {formula}$. Feedback changes $D$ "
                "but never $N$, so $N$ decides what can be hidden from the output.",
                {"N": plant.N},
                formula=Phrase("CS" if plant.system.D.is_zero else "CS + P(∞)·D"),
            )
        if isinstance(self._source, Subspace):
            yield from _annihilator_steps(self.proper, self._source)
        else:
            yield _reduction_step(self.proper, self._source)
        yield from _stripe_steps(self.proper)

    def _checks(self) -> Iterator[Check]:
        system, form, D, (rank, m) = self.system, self.form, self.D, self.form.shape
        S, s = state_numerator(system.A, system.B, D), variable(system.variable)
        yield check(
            S * s == system.A @ S + system.B @ D
            and column_degrees(D) == self.indices
            and leading_coefficients(D, "column").rank() == m
            and sum(self.indices) == system.order
            and (self.N if self._own else form) == system.C @ S + system.D @ D,
            "$D$ is a reduced denominator with the indices as degrees, and $CS + P(∞)·D$ is the "
            "numerator",
        )
        padded = Matrix.vstack(form, Matrix.zeros(self.N.shape[0] - rank, m))
        yield check(
            self.left @ self.N == padded and is_unimodular(self.left),
            "$L·N$ has the rows of $Γ$, and $L$ is unimodular",
        )
        top = max(self.indices, default=0)
        H = Matrix.diagonal(*(s ** (top - index) for index in self.indices))
        yield check(
            self.leading == leading_coefficients(form @ H)
            and self.leading.rank() == rank
            and self.deficiencies == tuple(top - 1 - degree for degree in row_degrees(form @ H)),
            "The shifted rows have these deficiencies, and independent leading coefficients $K$",
        )
        Z = power_basis([f + 1 for f in self.deficiencies], system.variable)
        yield check_equal(self.stripe @ S, Z @ form, "$C^e·S = Z·Γ$")
        geometry, V = Geometry(system), self.subspace
        asked = self._source if isinstance(self._source, Subspace) else V
        yield check(
            geometry.V == V == asked == Subspace.kernel(self.stripe)
            and has_roots(geometry.zeros.polynomial, self.zeros),
            "The recursion for $V^*$ ends in $ker C^e$, and $V^*/R^*$ has these zeros",
        )
        if rank == m:
            yield check(form.det().degree == V.dim, "$dim V^* = deg det Γ = {d}$", d=V.dim)
        if form.exact:
            yield check(
                is_unimodular(form.solve_left(self.canonical))
                and is_popov_form((self.canonical @ H)[::-1, ::-1]),
                "The canonical member is $Γ$ after row operations, and is in echelon form",
            )


def _reachable_plant(X: SystemLike) -> Plant:
    """The fraction of a plant whose states can all be reached."""
    plant = Plant(as_system(X))
    if plant.movable < plant.system.order:
        raise InputError(
            f"a numerator describes only the states that the inputs reach, and they miss the "
            f"modes {plant.fixed_poles}; take controllable_part(X).system first"
        )
    return plant


def require_same_pair(numerator: object, system: StateSpace, name: str) -> None:
    """Refuse anything but a `Numerator` that was made for this A and B."""
    if not isinstance(numerator, Numerator):
        raise InputError("give the result of subspace_of_numerator(X, P)", name=name)
    if (numerator.system.A, numerator.system.B) != (system.A, system.B):
        raise InputError("it belongs to a system with another A or B", name=name)


def read_subspace(source: Subspace | MatrixLike, system: StateSpace, name: str) -> Subspace:
    """Read a subspace that some feedback makes invariant."""
    with located(name):
        V = Subspace.zero(system.order) + Subspace(source)
    if not V.image(system.A) <= V + system.B:
        cause = "it is not (A, B)-invariant: A takes it outside its sum with the columns of B"
        raise InputError(cause, name=name)
    return V


def read_polynomials(source: MatrixLike, plant: Plant, name: str) -> Matrix:
    """Read a polynomial matrix with one column for each input, in the plant's variable."""
    P, m = polynomial_matrix(source, "only polynomials can stand here", name), len(plant.indices)
    if P.shape[1] != m:
        cause = f"it has {counted(P.shape[1], 'column')} but needs {m}, one for each input"
        raise InputError(cause, name=name)
    return written_in(plant.variable, P, name)


def _reduced(plant: Plant, N: Matrix) -> tuple[ProperForm, Matrix, Reduced]:
    if not N.exact:
        raise InputError("the row-reduced form needs exact entries, and these are rounded")
    return proper_form(plant, N)


def numerator_matrix(X: SystemLike) -> Numerator:
    """The numerator of a reachable system, its proper form, and V* read off from that.

    With (sI - A)⁻¹B = S D⁻¹, the numerator is N = CS + P(∞)D. Each row of its proper form is
    multiplied by s as often as the Kronecker indices allow, and V* is the kernel of the result.

    >>> result = numerator_matrix("(s+2)/s^3")
    >>> result.deficiencies, result.stripe, result.subspace
    ((1,), Matrix("2, 1, 0; 0, 2, 1"), Subspace("1; -2; 4"))
    """
    plant = _reachable_plant(X)
    proper, left, moves = _reduced(plant, plant.N)
    system, N = plant.system, plant.N
    return Numerator(system=system, N=N, left=left, proper=proper, _source=moves, _own=True)


def subspace_of_numerator(X: SystemLike, P: MatrixLike) -> Numerator:
    """The (A, B)-invariant subspace that belongs to a polynomial matrix. C and D play no part.

    Row operations must be able to bring the column degrees of P within the Kronecker indices.

    >>> subspace_of_numerator("1/s^3", "s^2 - 1").subspace
    Subspace("1, 0; 0, 1; 1, 0")
    """
    plant = _reachable_plant(X)
    N = read_polynomials(P, plant, "P")
    proper, left, moves = _reduced(plant, N)
    if min(proper.orders, default=0) < 0:
        raise InputError(
            f"no output of this system has such a numerator: even in its reduced form, "
            f"[{proper.form}], a column has a degree above its Kronecker index, {plant.indices}",
            name="P",
        )
    system = plant.with_numerator(proper.form)
    return Numerator(system=system, N=N, left=left, proper=proper, _source=moves)


def numerator_of_subspace(X: SystemLike, V: Subspace | MatrixLike) -> Numerator:
    """The canonical numerator of an (A, B)-invariant subspace. The plant's C and D play no part.

    The result's `system` has outputs whose V* is the subspace. The numerator is square when the
    subspace meets the span of B only at 0, and the columns of B are independent.

    >>> result = numerator_of_subspace("1/s^3", "1; 3; 9")
    >>> result.N, result.system.C
    (Matrix("s - 3"), Matrix("-3, 1, 0"))
    """
    plant = _reachable_plant(X)
    space = read_subspace(V, plant.system, "V")
    proper = vanishing_on(plant, space, plant.N[:0])
    system, left = plant.with_numerator(proper.form), Matrix.identity(proper.form.shape[0])
    return Numerator(system=system, N=proper.form, left=left, proper=proper, _source=space)
