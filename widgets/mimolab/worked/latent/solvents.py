"""Solvents: the matrix roots of a λ-matrix, which are its divisors sI - R (Section 3.3)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.algebra.errors import counted, located
from ...core.algebra.jordan import Counts
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.rational import variable
from ...core.algebra.roots import Roots
from ...core.algebra.spectrum import evaluated_on_right
from ...core.algebra.subspace import Subspace
from ...core.forms.divisors import polynomial_part
from ...core.systems.latent import ComplexSolvents, Inverse, Solvents, doubled, jordan_pair
from ...interchange.root_choices import Choice, listed_roots
from ..derivation import Check, Result, Step, check, step
from ..identities import has_eigenvalues, provided
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import Side, read_side
from .inverse import facing, letter, noting_rounding, opening, read_inverse


class ComplexSolvent(NamedTuple):
    """The solvent `real` + j·`imag`, whose `eigenvalues` need not come in conjugate pairs."""

    real: Matrix
    imag: Matrix
    eigenvalues: tuple[complex, ...]

    def to_numpy(self) -> NDArray[np.complex128]:
        """The solvent as an array of complex floats."""
        return self.real.to_numpy() + 1j * self.imag.to_numpy()


def complex_solvent(
    search: ComplexSolvents, side: Side, group: Counts, space: Subspace
) -> ComplexSolvent:
    """The solvent for a subspace that the search found."""
    R, m = search.solvent(space), search.size
    values = (z for z, count in zip(search.values, group, strict=True) for _ in range(count))
    return ComplexSolvent(side.turn(R[:m, :m]), side.turn(R[:m, m:]), tuple(values))


def complex_parts(found: ComplexSolvent, name: str) -> dict[str, Matrix]:
    """The two parts by name."""
    return {f"Re {name}": found.real, f"Im {name}": found.imag}


def complex_check(P: Matrix, side: Side, found: ComplexSolvent, name: str) -> Check:
    """That a complex matrix is a solvent, and has its eigenvalues as closely as floats can tell."""
    R, P = doubled(side.turn(found.real), side.turn(found.imag)), side.turn(P)
    value = evaluated_on_right(Matrix.diagonal(P, P), Matrix.identity(R.shape[0]), R)
    claim = f"$∑ ⟨P_k·{name}^k⟩ = 0$ for the complex ${name}$, which has the eigenvalues stated"
    array, wanted = found.to_numpy(), np.array(found.eigenvalues)
    scale = np.linalg.norm(array, 2) or 1.0
    agree = len(wanted) == len(array) and np.allclose(
        np.poly(array / scale), np.poly(wanted / scale), atol=1e-9
    )
    return provided(side.equal(value, R * 0, claim), agree)


def parted_group(roots: Roots, choice: Choice, size: int) -> Counts | None:
    """The group of a complex solvent that a choice means, if it has to part a pair.

    Roots that are listed without their conjugates are taken as they stand. If whole pairs make too
    many roots, the leftmost pairs give up their lower ones.
    """
    above, below = listed_roots(roots, choice)
    excess = sum(above) + sum(below) - size
    for i, count in enumerate(below):
        dropped = min(count, above[i], max(excess, 0))
        below[i], excess = count - dropped, excess - dropped
    sides = zip(above, below, roots.modes, strict=True)
    if excess or all(a == b for a, b, mode in sides if mode.values[0].imag):
        return None
    return tuple(count for both in zip(above, below, strict=True) for count in both)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Solvent(Result):
    """A real `solvent` with the chosen `roots`, and the `quotient` of the `matrix` by sI - that.

    When there is none, `vectors` are the latent vectors that fail to be a basis, and `witness`
    holds the weights of a combination of them that vanishes, if there is one. A choice that parts
    a complex pair may have a `complex_solvent`.
    """

    matrix: Matrix
    roots: Roots
    vectors: Matrix
    side: Side
    solvent: Matrix | None = None
    quotient: Matrix | None = None
    witness: Matrix | None = None
    complex_solvent: ComplexSolvent | None = None
    _J: Matrix
    _inverse: Inverse

    @property
    def solvable(self) -> bool:
        """Whether a real solvent has these eigenvalues."""
        return self.solvent is not None

    @property
    def exact(self) -> bool:
        """False when the values are rounded."""
        return all(M.exact for M in (self.vectors, *(self.complex_solvent or ())[:2]))

    @property
    def verdict(self) -> Phrase:
        side, name = self.side, letter(self.side)
        if self.solvable:
            found = side.say(
                f"${name}$ is a {{side}} solvent with the eigenvalues {{roots}}, so "
                f"${{s}}I − {name}$ is a {{side}} divisor of $P$.",
                roots=self.roots,
                s=self.matrix.variable,
            )
        elif self.complex_solvent is not None:
            found = side.say(
                f"{{refusal}} But the complex matrix ${name}$, given by its real and imaginary "
                "parts, is a {side} solvent with {values}.",
                refusal=self._refusal(),
                values=_listed_values(self.complex_solvent.eigenvalues),
            )
        else:
            return self._refusal()
        return noting_rounding(self.exact, found)

    def _refusal(self) -> Phrase:
        m = self.matrix.shape[0]
        if len(self.roots) != m:
            return Phrase(
                "A {real}solvent is {m}×{m}, so it takes {needed}, and this choice has {k}."
                + (" A complex root brings its conjugate." if any(self.roots.values.imag) else ""),
                real="real " * (self.complex_solvent is not None),
                m=m,
                needed=counted(m, "latent root"),
                k=len(self.roots),
            )
        return self.side.say(
            "No {side} solvent has the eigenvalues {roots}. Its eigenvectors would be {side} "
            "latent vectors of $P$, and would have to be a basis. But those for these roots "
            "span only {rank} of the {m} dimensions: $⟨X·w⟩ = 0$.",
            roots=self.roots,
            rank=self.vectors.rank(),
            m=m,
        )

    @property
    def shown(self) -> Mapping[str, object]:
        if self.solvable:
            return {letter(self.side): self.solvent, "Q": self.quotient}
        if self.complex_solvent is not None:
            return complex_parts(self.complex_solvent, letter(self.side))
        return {"X": self.vectors} | ({} if self.witness is None else {"w": self.witness})

    def _steps(self) -> Iterator[Step]:
        yield from opening(self._inverse)
        side, name = self.side, letter(self.side)
        why = side.say(
            "The {column}s of $X$ span the {side} Jordan chains of $P$ for {roots}, and $A$ acts "
            "on them as $J$. So $∑ ⟨P_k·X·J^k⟩ = 0$.",
            roots=self.roots,
        )
        state = {"X": self.vectors, "J": side.turn(self._J)}
        yield step("Collect the latent vectors", why, state)
        if self.solvable:
            why = side.say(
                f"$X$ is invertible. With ${name} = ⟨X·J·X^-1⟩$ the sum becomes "
                f"$∑ ⟨P_k·{name}^k⟩ = 0$."
            )
            yield step("Change to the standard basis", why, self.shown)
        elif self.complex_solvent is not None:
            yield complex_step(self.complex_solvent, side, name)
        elif self.witness is not None:
            why = side.say("$⟨X·w⟩ = 0$, so $X$ has no inverse.")
            yield step("Find a dependence", why, self.shown)

    def _checks(self, name: str = "") -> Iterator[Check]:
        side, P, R, name = self.side, self.matrix, self.solvent, name or letter(self.side)
        X, unit, s = side.turn(self.vectors), Matrix.identity(P.shape[0]), P.variable
        parts = (X, *(self.complex_solvent or ())[:2])
        agree = self.solvable == (R is not None) and self.exact == all(M.exact for M in parts)
        if R is not None and self.quotient is not None:
            value = evaluated_on_right(side.turn(P), unit, side.turn(R))
            yield provided(side.equal(value, unit * 0, f"$∑ ⟨P_k·{name}^k⟩ = 0$"), agree)
            product = side.times(self.quotient, unit * variable(s) - R)
            yield side.equal(product, P, f"$P = ⟨Q·({{s}}I − {name})⟩$", s=s)
            holds = has_eigenvalues(R, self.roots) and side.turn(R) @ X == X @ self._J
            yield check(holds, f"${name}$ has the eigenvalues {{roots}}", roots=self.roots)
            return
        value = evaluated_on_right(side.turn(P), X, self._J)
        chains = check_equal(value, X * 0, "$X$ holds chains of $P$ for {roots}", roots=self.roots)
        yield provided(chains, agree, has_eigenvalues(self._J, self.roots))
        if self.witness is not None:
            vanishes = side.times(self.vectors, self.witness).is_zero
            yield side.check(vanishes and not self.witness.is_zero, "$⟨X·w⟩ = 0$ with $w ≠ 0$")
        else:
            yield check(X.rank() < P.shape[0], "$X$ is too small for a basis")
        if self.complex_solvent is not None:
            yield complex_check(P, side, self.complex_solvent, name)


def _listed_values(values: Sequence[complex]) -> Phrase:
    """Say "the eigenvalues 1, -2 + 3j", for numbers that need not come in conjugate pairs."""
    items = []
    for z in values:
        real = "{x}" if z.real or not z.imag else ""
        sign = (" + " if z.imag > 0 else " − ") if real else "−" * (z.imag < 0)
        imaginary = sign + "{y}" * (abs(z.imag) != 1) + "j" if z.imag else ""
        items.append(Phrase(f"${real}{imaginary}$", x=z.real, y=abs(z.imag)))
    noun = "eigenvalue" + "s" * (len(values) > 1)
    return Phrase("the {noun} {values}", noun=noun, values=Phrase.join(items, ", "))


def complex_step(found: ComplexSolvent, side: Side, name: str) -> Step:
    """The step that gives a complex solvent."""
    why = side.say(
        "Over the complex numbers, each root of a pair has chains of its own. Those for {values} "
        f"are a basis $Z$, on which $A$ acts as $Λ$. So ${name} = ⟨Z·Λ·Z^-1⟩$ is a solvent.",
        values=_listed_values(found.eigenvalues),
    )
    return step("Part the complex pairs", why, complex_parts(found, name))


def solvent_on(inverse: Inverse, side: Side, group: Counts, space: Subspace | None) -> Solvent:
    """The solvent that a subspace gives; for None, the evidence that the group has none."""
    working, found = facing(inverse, side), dict[str, Matrix]()
    P, spectrum = working.matrix, working.spectrum
    J, X = working.pair_on(spectrum.subspace(group) if space is None else space)
    if (tidy := jordan_pair(J, X))[0].exact == J.exact:  # A tidier J is not worth rounding for.
        J, X = tidy
    if space is not None:
        R = Solvents(working).solvent(space)
        pencil = Matrix.identity(P.shape[0]) * variable(P.variable) - R
        found = {"solvent": R, "quotient": polynomial_part(P @ pencil.inv())}
    elif X.rank() < X.shape[1]:
        found = {"witness": X.kernel()[:, :1]}
    fields: dict[str, Any] = {name: side.turn(M) for name, M in {"vectors": X, **found}.items()}
    roots = spectrum.chosen(group)
    return Solvent(matrix=inverse.matrix, roots=roots, side=side, _J=J, _inverse=inverse, **fields)


def solvent(P: MatrixLike, roots: object, side: str = "right") -> Solvent:
    """A matrix R with ΣPₖRᵏ = 0 (on the left, ΣRᵏPₖ = 0) and the chosen eigenvalues.

    Choose by a `Region`, or list each root as often as it is wanted. `solvent` is real. A choice
    that has to part a complex pair gives a `complex_solvent`, by its real and imaginary parts.

    >>> P = "(s-1)(s-2), 0; 0, (s-3)(s-4)"
    >>> solvent(P, [1, 3]).solvent, solvent(P, [1, 2]).solvable
    (Matrix("1, 0; 0, 3"), False)
    >>> solvent("s^2 + 2s + 5", "-1 - 2j").complex_solvent
    ComplexSolvent(real=Matrix("-1"), imag=Matrix("-2"), eigenvalues=((-1-2j),))
    """
    inverse, side = read_inverse(P), read_side(side)
    working, size = facing(inverse, side), inverse.matrix.shape[0]
    with located("roots"):
        group = working.spectrum.counts(roots)
        parted = parted_group(working.spectrum.roots, roots, size)
    fits = len(working.spectrum.chosen(group)) == size
    result = solvent_on(inverse, side, group, Solvents(working).first(group) if fits else None)
    search = ComplexSolvents(working)
    if parted is None or (space := search.first(parted)) is None:
        return result
    return replace(result, complex_solvent=complex_solvent(search, side, parted, space))
