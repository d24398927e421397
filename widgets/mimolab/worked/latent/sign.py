"""The matrix sign function of a region, and the iterations that converge to it (Section 4.4)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral

from ...core.algebra.errors import InputError, counted, in_words
from ...core.algebra.matrix import Matrix, MatrixLike, constant_matrix
from ...core.algebra.rational import from_number
from ...core.algebra.region import Region, read_region
from ...core.algebra.roots import Roots
from ...core.algebra.spectrum import Iteration, iterate, joined_signs, sign_of
from ..derivation import Check, Result, Step, check, step
from ..identities import has_eigenvalues, provided
from ..phrase import Phrase
from ..residual import DIGITS, check_equal, residual

MAX_ORDER = 16


def square_matrix(A: MatrixLike) -> Matrix:
    """Read a square matrix of numbers."""
    matrix = constant_matrix(A, "A")
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"it must be square, but it is {matrix.size}", name="A")
    return matrix


def as_square(A: Matrix) -> Step:
    """The start of a derivation about a constant matrix."""
    why = "Its eigenvalues are {roots}."
    return step("The matrix as given", why, {"A": A}, roots=Roots(A.charpoly()))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class MatrixSign(Result):
    """The `sign` of a `matrix`: 1 on the modes `inside` a `region`, and -1 on those `outside`.

    There is none when eigenvalues lie on the `boundary`. Each edge has one of the `iterations`.
    """

    matrix: Matrix
    region: Region
    order: int
    inside: Roots
    outside: Roots
    boundary: Roots
    sign: Matrix | None = None
    iterations: tuple[Iteration, ...] = ()

    @property
    def solvable(self) -> bool:
        """Whether the sign is defined."""
        return self.sign is not None

    @property
    def exact(self) -> bool:
        """False when the sign is rounded."""
        return self.sign is None or self.sign.exact

    @property
    def projector(self) -> Matrix | None:
        """(I + sign)/2, which keeps the modes inside the region and removes the others."""
        return None if self.sign is None else (self.sign + _unit(self.sign)) / 2

    @property
    def verdict(self) -> Phrase:
        if not self.solvable:
            return Phrase(
                "The sign is not defined, and nothing is iterated. On the boundary of {region}, "
                "and so on neither side of it: {roots}.",
                region=_in_prose(self.region),
                roots=self.boundary,
            )
        counts = [len(run.errors) - 1 for run in self.iterations]
        arrived = all(run.errors[-1] < 10.0**-DIGITS for run in self.iterations)
        steps = in_words([*counts[:-1], counted(counts[-1], "step")])
        outcome = "reaches {digits} digits in" if arrived else "is still short after"
        method = "Newton's iteration" if self.order == 2 else f"The iteration of order {self.order}"
        return Phrase(
            "The sign is 1 where {region}, which holds for {inside} of the {total}, and −1 "
            "elsewhere. {method} " + outcome + " {steps}.",
            inside=len(self.inside),
            region=_in_prose(self.region),
            total=counted(self.matrix.shape[0], "eigenvalue"),
            method=method,
            digits=DIGITS,
            steps=steps + " for the two edges" * (len(counts) > 1),
        )

    @property
    def shown(self) -> Mapping[str, object]:
        return {"S": self.sign} if self.solvable else {}

    def _steps(self) -> Iterator[Step]:
        yield as_square(self.matrix)
        for run in self.iterations:
            yield _start(run)
            for k, (S, error) in enumerate(zip(run.iterates[1:], run.errors[1:], strict=True), 1):
                yield _iterate_step(k, S, error, self.order)
        if self.iterations:
            why = (
                "Every eigenvalue has become 1 or −1, and the eigenvectors are still those of $A$."
                if len(self.iterations) == 1
                else "The two limits are both 1 just inside the region, and differ elsewhere. So "
                "their sum less $I$ is 1 inside and −1 outside."
            )
            yield step("Take the limit", why, {"S": self.sign})

    def _checks(self) -> Iterator[Check]:
        A, S, projector, region = self.matrix, self.sign, self.projector, self.region
        inside, outside, edge = self.inside, self.outside, self.boundary
        yield check(
            has_eigenvalues(A, Roots.union([inside, outside, edge], "s"))
            and not inside.outside(region)
            and not (outside.inside(region) or outside.on_boundary(region))
            and edge.on_boundary(region) == edge
            and self.solvable == (S is not None) == (not edge)
            and self.exact == (S is None or S.exact),
            "$A$ has {count} on the boundary, and the others on the sides stated",
            count=counted(len(edge), "eigenvalue"),
        )
        if S is None or projector is None:
            return
        yield provided(check_equal(S @ S, _unit(A), "$S^2 = I$"), projector * 2 - _unit(A) == S)
        yield check_equal(S @ A, A @ S, "$S·A = A·S$")
        rows, pivots = projector.T.echelon()
        claim = "The image of $I + S$ has just the eigenvalues in the region"
        yield check(has_eigenvalues(A[pivots] @ rows.T, inside), claim)
        reached = joined_signs([run.iterates[-1] for run in self.iterations]).rounded()
        yield provided(
            check_equal(reached, S, "The iteration has order {k}, and ends at $S$", k=self.order),
            [run.side.bounds for run in self.iterations] == [(b,) for b in region.bounds],
            *(_is_run(run, self.order) for run in self.iterations),
        )


def _is_run(run: Iteration, order: int) -> bool:
    """Whether the errors are as stated, and the first step raises (I - S)/(I + S) to a power."""
    iterates, unit = run.iterates, _unit(run.limit)
    if run.errors != tuple(residual(S, run.limit) for S in iterates):
        return False
    if len(iterates) == 1:
        return True
    left, right = unit - iterates[1], unit + iterates[1]
    for _ in range(order):
        left, right = left @ (unit + iterates[0]), right @ (unit - iterates[0])
    return bool(check_equal(left, -right if order == 2 else right, ""))


def _in_prose(region: Region) -> Phrase:
    measures, signs = {"real": "Re s", "modulus": "|z|"}, {-1: "<", 1: ">"}
    bounds = (
        Phrase(f"{measures[b.measure]} {signs[b.side]} ${{level}}$", level=from_number(b.level))
        for b in region.bounds
    )
    return Phrase.join(bounds, " and ")


def _unit(A: Matrix) -> Matrix:
    return Matrix.identity(A.shape[0])


def _start(run: Iteration) -> Step:
    (bound,) = run.side.bounds
    if bound.measure == "real":
        formula = "A − rI" if bound.side > 0 else "rI − A"
    else:
        formula = "(A − rI)(A + rI)^-1" if bound.side > 0 else "(rI − A)(rI + A)^-1"
    return step(
        "Move the boundary to the imaginary axis",
        f"With $r = {{r}}$, $S_0 = {formula}$ has the eigenvectors of $A$. Its eigenvalues are in "
        "the right half plane for those with {side}, and in the left one for the others.",
        {"S_0": run.iterates[0]},
        r=from_number(bound.level),
        side=_in_prose(run.side),
    )


def _iterate_step(k: int, S: Matrix, error: float, order: int) -> Step:
    last = f"S_{k - 1}"
    plus, minus = (f"(I {sign} {last})^{order}" for sign in "+−")
    newton, higher = f"({last} + {last}^-1)/2", f"({plus} − {minus})({plus} + {minus})^-1"
    move = f"$S_{k} = {newton if order == 2 else higher}$"
    if error < 10.0**-DIGITS:
        return step(move, "It agrees with the limit to {n} digits.", {f"S_{k}": S}, n=DIGITS)
    why = (
        "No eigenvalue crosses the axis, and each is drawn towards 1 or −1. The relative error is "
        "${error}$."
    )
    if error < 0.1:
        why += " From here each step multiplies the number of correct digits by about {order}."
    return step(move, why, {f"S_{k}": S}, error=error, order=order)


def matrix_sign(A: MatrixLike, region: Region | None = None, order: int = 2) -> MatrixSign:
    """The matrix that is 1 on the modes of A in a region, by default Re s > 0, and -1 on the rest.

    Order 2 is Newton's iteration, and a higher one is that of the continued fraction. The `sign`
    comes from the spectral projector, so it is exact where it can be; the iterates approach it.

    >>> matrix_sign("1, 3; 0, -2").sign
    Matrix("1, 2; 0, -1")
    >>> matrix_sign("0, 1; -4, 0").boundary
    Roots(±2j)
    """
    matrix, region = square_matrix(A), Region.right_of(0) if region is None else read_region(region)
    if not isinstance(order, Integral) or not 2 <= order <= MAX_ORDER:
        raise InputError(f"it must be a whole number from 2 to {MAX_ORDER}", name="order")
    roots = Roots(matrix.charpoly())
    boundary = roots.on_boundary(region)
    bounds, tolerance, sign = () if boundary else region.bounds, 10.0 ** -(DIGITS + 1), None
    runs = tuple(iterate(matrix, bound, int(order), tolerance) for bound in bounds)
    if runs:
        sign = runs[0].limit if len(runs) == 1 else sign_of(matrix, region)
    return MatrixSign(
        matrix=matrix,
        region=region,
        order=int(order),
        inside=roots.inside(region),
        outside=roots.outside(region).without(boundary),
        boundary=boundary,
        sign=sign,
        iterations=runs,
    )
