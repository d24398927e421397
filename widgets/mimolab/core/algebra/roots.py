"""Sets of roots: exact irreducible factors, with numerical values beside them."""

from __future__ import annotations

import cmath
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import rounding
from .errors import InputError, counted, quoted
from .notation import Displayable, notation
from .polynomial import ONE, Number, Poly, irreducible_factors, is_discrete, product
from .rational import RationalFunction
from .region import (
    Region,
    distance,
    is_clearly_inside,
    locate,
    nearly_inside,
    polynomial_through,
    real_factors,
    refined,
    root_values,
)

_NAMING_TOLERANCE = 5e-3
_Key = tuple[tuple[Number, ...], bool, complex]


class FactorRoots(NamedTuple):
    """An irreducible factor, its multiplicity, and those of its roots that belong to the set.

    A `rounded` factor, which comes from a rounded polynomial, is irreducible over the reals.
    """

    factor: Poly
    multiplicity: int
    values: tuple[complex, ...]
    rounded: bool = False


class _Coefficients(tuple[Number, ...]):
    """Those of a factor, as a key. Long fractions are quick to compare, but slow to hash."""

    __slots__ = ()

    def __hash__(self) -> int:
        return len(self)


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
            self._groups: tuple[FactorRoots, ...] = source._groups
            self.variable: str = variable or source.variable
            return
        value = notation.polynomial(source)
        if not value.is_polynomial or not value:
            raise InputError(f"{quoted(value)} is not a nonzero polynomial")
        self.variable = variable or value.variable
        self._groups = tuple(_groups(value))

    @staticmethod
    def of_groups(groups: Iterable[FactorRoots], variable: str) -> Roots:
        """Gather groups; those without roots are left out."""
        roots = object.__new__(Roots)
        roots.variable = variable
        roots._groups = tuple(g for g in groups if g.values and g.multiplicity)
        return roots

    @staticmethod
    def union(parts: Iterable[Roots], variable: str) -> Roots:
        """The roots of several sets together. Multiplicities add, and cut factors are rejoined."""
        counts: Counter[_Key] = Counter()
        for part in parts:
            counts += part._counts()
        return Roots._of_counts(counts, variable)

    def without(self, other: Roots) -> Roots:
        """What is left when another set's roots are taken away, each as often as it has them."""
        left, taken = self._counts(), other._counts()
        if any(g.rounded for g in self._groups + other._groups):
            for own, theirs in ((a, b) for a in left for b in taken if _agree(a, b)):
                common = min(left[own], taken[theirs])
                left[own] -= common
                taken[theirs] -= common
        return Roots._of_counts(left - taken, self.variable)

    def times(self, multiplicity: int) -> Roots:
        """The same roots, each so many times."""
        groups = (g._replace(multiplicity=multiplicity) for g in self._groups)
        return Roots.of_groups(groups, self.variable)

    def _counts(self) -> Counter[_Key]:
        counts: Counter[_Key] = Counter()
        for factor, multiplicity, values, rounded in self._groups:
            coefficients = _Coefficients(factor.coeffs())
            for value in values:
                counts[coefficients, rounded, value] += multiplicity
        return counts

    @staticmethod
    def _of_counts(counts: Counter[_Key], variable: str) -> Roots:
        found: dict[tuple[tuple[Number, ...], bool, int], list[complex]] = {}
        for (coefficients, rounded, value), multiplicity in counts.items():
            found.setdefault((coefficients, rounded, multiplicity), []).append(value)
        groups = (FactorRoots(Poly([*c]), k, tuple(v), r) for (c, r, k), v in found.items())
        return Roots.of_groups(groups, variable)

    @property
    def groups(self) -> tuple[FactorRoots, ...]:
        """The roots by irreducible factor."""
        return self._groups

    @cached_property
    def values(self) -> NDArray[np.complex128]:
        """The roots as complex floats, repeated by multiplicity, from left to right."""
        found = [value for g in self._groups for value in g.values * g.multiplicity]
        array = np.sort(np.array(found, dtype=complex))
        array.flags.writeable = False
        return array

    @property
    def exact(self) -> bool:
        """False when the set cuts through an irreducible factor, or comes from rounded data."""
        return all(len(g.values) == g.factor.degree() and not g.rounded for g in self._groups)

    @property
    def poly(self) -> Poly:
        """The monic FLINT polynomial with these roots."""
        if not self.exact:
            raise InputError(f"no polynomial with rational coefficients has just the roots {self}")
        return product(g.factor**g.multiplicity for g in self._groups)

    @property
    def polynomial(self) -> RationalFunction:
        """The monic polynomial with these roots; rounded when the set is not `exact`."""
        if self.exact:
            return RationalFunction(self.poly, ONE, self.variable)
        true = Roots.of_groups((g for g in self._groups if not g.rounded), self.variable)
        poly = Poly(rounding.certified(lambda bits: true.enclosure(bits).coeffs()))
        for factor in (g.factor for g in self._groups if g.rounded for _ in range(g.multiplicity)):
            poly = rounding.dot([poly], [factor])  # What cancels must leave no noise.
        return RationalFunction(poly, ONE, self.variable, exact=False)

    def enclosure(self, bits: int) -> Any:
        """The monic polynomial, with FLINT's balls of so many bits for coefficients."""
        balls = [
            z for g in self._groups for z in refined(g.factor, g.values, bits) * g.multiplicity
        ]
        return polynomial_through(balls, bits)

    @property
    def factors(self) -> tuple[tuple[RationalFunction, int], ...]:
        """The monic irreducible factors that the roots come from, with multiplicities."""
        return tuple(
            (RationalFunction(g.factor, ONE, self.variable, not g.rounded), g.multiplicity)
            for g in self._groups
        )

    @cached_property
    def modes(self) -> tuple[Roots, ...]:
        """Each real root and each conjugate pair, with its repeats, from left to right."""
        found = (
            g._replace(
                values=tuple(v for v in g.values if v is z or (z.imag and v == z.conjugate()))
            )
            for g in self._groups
            for z in g.values
            if z.imag >= 0
        )
        ordered = sorted(found, key=lambda g: (g.values[0].real, abs(g.values[0].imag)))
        return tuple(Roots.of_groups([g], self.variable) for g in ordered)

    def to_sympy(self) -> Any:
        """The monic polynomial in SymPy, with float coefficients when it is not `exact`."""
        if self.exact:
            return self.polynomial.to_sympy()
        import sympy

        return sympy.Poly(np.poly(self.values).real.tolist(), sympy.Symbol(self.variable)).as_expr()

    def _select(self, region: Region, wanted: bool) -> Roots:
        groups = []
        for g in self._groups:
            if g.rounded:
                kept = g.values if nearly_inside(g.factor, region) == wanted else ()
            elif None not in (sure := [is_clearly_inside(v, region) for v in g.values]):
                kept = tuple(compress(g.values, (inside == wanted for inside in sure)))
            else:
                located = locate(g.factor, region)
                kept = tuple(v for v in g.values if _is_inside(v, located) == wanted)
            groups.append(g._replace(values=kept))
        return Roots.of_groups(groups, self.variable)

    def _nearest(self, point: complex) -> complex:
        """The root that a number names: it must agree with it to about three digits."""
        root = min(self, key=lambda value: abs(value - point), default=None)
        if root is None or abs(root - point) > _NAMING_TOLERANCE * abs(root):
            raise InputError(f"{notation.write(point)} is not among the roots, which are {self}")
        return root

    def copies(self, choice: object) -> tuple[int, ...]:
        """How often a `Region`, `Roots` or a list of numbers names each of the `modes`.

        A root names its conjugate too, and may be given to four digits.
        """
        if isinstance(choice, Region):
            choice = self.inside(choice)
        if isinstance(choice, Roots) and not choice.without(self):
            taken = ((mode, len(mode) - len(mode.without(choice))) for mode in self.modes)
            return tuple(count // len(mode.times(1)) for mode, count in taken)
        points = choice if isinstance(choice, Roots) else notation.points(choice)
        named = Counter(map(self._nearest, points))
        return tuple(max(named[z] for z in mode) for mode in self.modes)

    def split(self, choice: object) -> tuple[Roots, Roots]:
        """The chosen roots with all their repeats, and the rest. Choose as for `copies`.

        >>> Roots("(s^2-2)(s+3)^2").split([-3, 1.414])
        (Roots(-3 (twice), ≈ 1.414), Roots(≈ -1.414))
        """
        if isinstance(choice, Region):
            return self.inside(choice), self.outside(choice)
        named = compress(self.modes, self.copies(choice))
        rest = self.without(Roots.union(named, self.variable))
        return self.without(rest), rest

    def inside(self, region: Region) -> Roots:
        """The roots in an open region. The decision is exact, on the boundary too."""
        return self._select(region, True)

    def outside(self, region: Region) -> Roots:
        """The other roots, including those on the boundary."""
        return self._select(region, False)

    def on_boundary(self, region: Region) -> Roots:
        """The roots on the edge of a region."""
        edges = (self.outside(Region((b,))).outside(Region((b.opposite,))) for b in region.bounds)
        return Roots.union(edges, self.variable)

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
        mine, theirs = self.factors, roots.factors  # In any order.
        same = len(mine) == len(theirs) and all(factor in theirs for factor in mine)
        return same and list(self) == list(roots)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self.factors, [g.values for g in self._groups], self.variable)

    def __str__(self) -> str:
        return notation.write(self)

    def __repr__(self) -> str:
        return f"Roots({notation.write(self, exactly=True)})"


def single_modes(roots: Roots) -> list[Roots]:
    """Each real root and each conjugate pair from left to right, a double one twice."""
    return [mode.times(1) for mode in roots.modes for _ in range(mode.groups[0].multiplicity)]


def checked_copies(roots: Roots, choice: object) -> tuple[int, ...]:
    """How often each of the modes is chosen, which may be no more often than it occurs."""
    copies = roots.copies(choice)
    for count, mode in zip(copies, roots.modes, strict=True):
        if count > (multiplicity := mode.groups[0].multiplicity):
            raise InputError(
                f"{mode.times(1)} is chosen {counted(count, 'time')}, but its multiplicity is "
                f"only {multiplicity}"
            )
    return copies


def with_copies(roots: Roots, copies: Iterable[int]) -> Roots:
    """Each of the modes, so many times."""
    return Roots.union(map(Roots.times, roots.modes, copies), roots.variable)


def picked(roots: Roots, choice: object) -> Roots:
    """The chosen roots. A multiple root is taken only as often as it is listed.

    >>> picked(Roots("(s^2 - 2)(s + 1)^2"), [-1, 1.414])
    Roots(-1, ≈ 1.414)
    """
    if isinstance(choice, Region):
        return roots.inside(choice)
    return with_copies(roots, checked_copies(roots, choice))


def _agree(*keys: _Key) -> bool:
    """Whether two roots, of which one at least is rounded, are one to the working precision."""
    (p, rough, x), (q, also, y) = sorted(keys, key=lambda key: len(key[0]))
    near = (rough or also) and cmath.isclose(x, y)
    return near and not rounding.divided(Poly([*q]), Poly([*p]))[1]


def _is_inside(value: complex, located: list[tuple[complex, bool]]) -> bool:
    if len({inside for _, inside in located}) == 1:
        return located[0][1]
    return min(located, key=lambda found: distance(found[0], value))[1]


def _groups(p: RationalFunction) -> Iterator[FactorRoots]:
    if p.exact:
        for factor, multiplicity in irreducible_factors(p.num):
            yield FactorRoots(factor, multiplicity, tuple(root_values(factor)))
        return
    for simple, multiplicity in rounding.square_free_factors(p.num):
        for factor, values in real_factors(simple):
            yield FactorRoots(factor, multiplicity, values, rounded=True)


def _rebuilt(
    factors: list[tuple[RationalFunction, int]], values: list[tuple[complex, ...]], variable: str
) -> Roots:
    groups = (
        FactorRoots(f.num, k, v, not f.exact) for (f, k), v in zip(factors, values, strict=True)
    )
    return Roots.of_groups(groups, variable)
