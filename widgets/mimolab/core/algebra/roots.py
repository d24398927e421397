"""Sets of roots: exact irreducible factors, with numerical values beside them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .display import Displayable
from .errors import InputError, quoted
from .isolation import locate, root_values
from .polynomial import ONE, Poly, irreducible_factors, product
from .printing import Printer, approximate
from .rational import RationalFunction
from .reading import is_sequence, read_scalar
from .region import Region
from .root_lists import polynomial_with_roots
from .variables import is_discrete


class Group(NamedTuple):
    """An irreducible factor, its multiplicity, and those of its roots that belong to the set."""

    factor: Poly
    multiplicity: int
    values: tuple[complex, ...]


class Roots(Displayable):
    """The roots of a polynomial, with multiplicities. Give the polynomial, or list its roots.

    >>> roots = Roots("(s+1)^2 (s^2+2s+5)(s^2-2)")
    >>> roots
    Roots(-1 (twice), ≈ -1.414, ≈ 1.414, -1 ± 2j)
    >>> roots.is_stable, len(roots.inside(Region.left_of(0)))
    (False, 5)
    """

    def __init__(self, source: object = (), variable: str | None = None) -> None:
        if isinstance(source, Roots):
            self._groups: tuple[Group, ...] = source._groups
            self.variable: str = variable or source.variable
            return
        value = read_scalar(polynomial_with_roots(source) if is_sequence(source) else source)
        if not value.is_polynomial or not value:
            raise InputError(f"{quoted(value)} is not a nonzero polynomial")
        self.variable = variable or value.variable
        self._groups = tuple(
            Group(factor, multiplicity, tuple(root_values(factor)))
            for factor, multiplicity in irreducible_factors(value.num)
        )

    @cached_property
    def values(self) -> NDArray[np.complex128]:
        """The roots as complex floats, repeated by multiplicity, from left to right."""
        found = [value for g in self._groups for value in g.values * g.multiplicity]
        array = np.sort(np.array(found, dtype=complex))
        array.flags.writeable = False
        return array

    @property
    def exact(self) -> bool:
        """False when a region has cut through an irreducible factor."""
        return all(len(g.values) == g.factor.degree() for g in self._groups)

    @property
    def poly(self) -> Poly:
        """The monic FLINT polynomial with these roots."""
        if not self.exact:
            raise InputError(f"no polynomial with rational coefficients has just the roots {self}")
        return product(g.factor**g.multiplicity for g in self._groups)

    @property
    def polynomial(self) -> RationalFunction:
        """The monic polynomial with these roots."""
        return RationalFunction(self.poly, ONE, self.variable)

    @property
    def factors(self) -> tuple[tuple[RationalFunction, int], ...]:
        """The monic irreducible factors that the roots come from, with multiplicities."""
        return tuple(
            (RationalFunction(g.factor, ONE, self.variable), g.multiplicity) for g in self._groups
        )

    def to_sympy(self) -> Any:
        """The monic polynomial in SymPy, with float coefficients when it is not `exact`."""
        if self.exact:
            return self.polynomial.to_sympy()
        import sympy

        return sympy.Poly(np.poly(self.values).real.tolist(), sympy.Symbol(self.variable)).as_expr()

    def _select(self, region: Region, wanted: bool) -> Roots:
        groups = []
        for factor, multiplicity, values in self._groups:
            located = locate(factor, region)
            if len(values) < len(located):
                located = [min(located, key=lambda found: abs(found[0] - v)) for v in values]
            if kept := tuple(value for value, inside in located if inside == wanted):
                groups.append(Group(factor, multiplicity, kept))
        part = Roots(variable=self.variable)
        part._groups = tuple(groups)
        return part

    def inside(self, region: Region) -> Roots:
        """The roots in an open region. The decision is exact, on the boundary too."""
        return self._select(region, True)

    def outside(self, region: Region) -> Roots:
        """The other roots, including those on the boundary."""
        return self._select(region, False)

    @cached_property
    def unstable(self) -> Roots:
        """The roots with Re s ≥ 0, or with |z| ≥ 1 when the variable is z."""
        return self.outside(Region.stable(is_discrete(self.variable)))

    @property
    def is_stable(self) -> bool:
        """Whether no root is unstable."""
        return not self.unstable

    def __len__(self) -> int:
        return sum(len(g.values) * g.multiplicity for g in self._groups)

    def __iter__(self) -> Iterator[complex]:
        return map(complex, self.values)

    def __eq__(self, other: object) -> bool:
        try:
            roots = Roots(other)
        except InputError:
            return NotImplemented
        if self.exact and roots.exact:
            return self.poly == roots.poly
        return self.factors == roots.factors and list(self) == list(roots)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self.factors, [g.values for g in self._groups], self.variable)

    def listed(self, printer: Printer) -> list[tuple[str, int]]:
        """Each real root and each conjugate pair as text, with its multiplicity."""
        entries = []
        for factor, multiplicity, values in self._groups:
            for value in sorted(values, key=lambda z: (z.real, z.imag)):
                if value.imag >= 0:
                    text = _exactly(factor, printer) or f"≈ {approximate(value)}"
                    entries.append((text, multiplicity))
        return entries

    def __str__(self) -> str:
        return ", ".join(text + repeated(k) for text, k in self.listed(Printer())) or "none"

    def __repr__(self) -> str:
        return f"Roots({self})"


def repeated(multiplicity: int) -> str:
    """The words after a multiple root."""
    return {1: "", 2: " (twice)"}.get(multiplicity, f" ({multiplicity} times)")


def _exactly(factor: Poly, printer: Printer) -> str | None:
    """A rational root, or a pair with rational real and imaginary parts, if it is short."""
    if max(c.height_bits() for c in factor.coeffs()) > 40:
        return None
    if factor.degree() == 1:
        return printer.number(-factor[0])
    real = -factor[1] / 2
    square = factor[0] - real**2
    if factor.degree() > 2 or square < 0 or not (square.p * square.q).is_square():
        return None
    imaginary = printer.term(square.sqrt(), "j")
    return f"{printer.number(real)} ± {imaginary}" if real else f"±{imaginary}"


def _rebuilt(
    factors: list[tuple[RationalFunction, int]], values: list[tuple[complex, ...]], variable: str
) -> Roots:
    roots = Roots(variable=variable)
    roots._groups = tuple(Group(f.num, k, v) for (f, k), v in zip(factors, values, strict=True))
    return roots
