"""Polynomials in the system's variable whose coefficients are polynomials in a gain k."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count, islice, takewhile
from typing import Any

from flint import acb, acb_poly, ctx, fmpq_mpoly_ctx

from .checkpoints import checkpoint
from .notation import Displayable, notation
from .polynomial import ONE, ZERO, Number, Poly, X, gcd, lcm
from .rational import RationalFunction
from .region import centre

_RING = fmpq_mpoly_ctx.get(("s", "k"))
_BITS = 192


def _transposed(polynomials: Sequence[Poly]) -> tuple[Poly, ...]:
    length = max((p.length() for p in polynomials), default=0)
    return tuple(Poly([p[i] for p in polynomials]) for i in range(length))


def distinct_balls(p: Poly) -> list[Any]:
    """A tight ball about each distinct root."""
    checkpoint()
    with ctx.workprec(_BITS):
        roots: list[Any] = p.numer().complex_roots()
    return [ball for ball, _ in roots]


def value_at(p: Poly, point: Any) -> Any:
    """A ball about the value at a ball or a float. It neither cancels nor overflows."""
    with ctx.workprec(_BITS):
        return acb_poly(p)(acb(point))


@dataclass(frozen=True, repr=False)
class GainPolynomial(Displayable):
    """φ(s, k) = φ₀(s) + k φ₁(s) + k² φ₂(s) + …  Call it with a gain to get a polynomial in s.

    `letter` is how the gain is written.
    """

    by_gain: tuple[Poly, ...]
    variable: str = "s"
    letter: str = "k"

    @staticmethod
    def of(by_gain: Sequence[Poly], variable: str = "s") -> GainPolynomial:
        """Build one, dropping zero terms from the top."""
        return GainPolynomial(_transposed(_transposed(by_gain)), variable)

    @property
    def by_power(self) -> tuple[Poly, ...]:
        """The coefficient of each power of s, as a polynomial in k."""
        return _transposed(self.by_gain)

    @property
    def degree(self) -> int:
        """The degree in s."""
        return max((p.degree() for p in self.by_gain), default=-1)

    @property
    def fixed(self) -> Poly:
        """The largest factor that is free of k."""
        return gcd(self.by_gain)

    def at(self, gain: Number) -> Poly:
        """The FLINT polynomial in s for one gain."""
        return sum((p * gain**j for j, p in enumerate(self.by_gain)), ZERO)

    def __call__(self, gain: object) -> RationalFunction:
        return RationalFunction(self.at(notation.scalar(gain).num[0]), ONE, self.variable)

    @property
    def swapped(self) -> GainPolynomial:
        """φ(k, s)."""
        return GainPolynomial(self.by_power)

    @property
    def mirrored(self) -> GainPolynomial:
        """φ(s, -k)."""
        by_gain = tuple((-1) ** j * p for j, p in enumerate(self.by_gain))
        return GainPolynomial(by_gain, self.variable, self.letter)

    @property
    def derivative(self) -> GainPolynomial:
        """∂φ/∂s."""
        return GainPolynomial.of([p.derivative() for p in self.by_gain], self.variable)

    def between(self, low: Number, high: Number) -> GainPolynomial:
        """φ at (low + high·k)/(1 + k), which runs from `low` to `high` as k runs from 0 up."""
        m = len(self.by_gain) - 1
        basis = [(low + high * X) ** j * (1 + X) ** (m - j) for j in range(m + 1)]
        by_power = [sum((p[j] * b for j, b in enumerate(basis)), ZERO) for p in self.by_power]
        return GainPolynomial(_transposed(by_power), self.variable)

    def common_roots(self, other: GainPolynomial) -> list[tuple[complex, float]]:
        """The pairs (s, k) with k > 0 at which two coprime polynomials both vanish.

        Each resultant gives one coordinate exactly. Balls about their roots say which go together.
        """
        with ctx.workprec(_BITS):
            roots = distinct_balls(self.resultant(other))
            gains = [k for k in roots if k.imag.is_zero() and k.real > 0]
            points = distinct_balls(self.swapped.resultant(other.swapped)) if gains else []
            found = []
            for k in gains:
                checkpoint()
                pair = [acb_poly([acb_poly(p)(k) for p in f.by_power]) for f in (self, other)]
                meeting = (s for s in points if all(p(s).contains(0) for p in pair))
                found += [(centre(s), float(k.real)) for s in meeting]
        return found

    def _flint(self) -> Any:
        terms = {(i, j): c for j, p in enumerate(self.by_gain) for i, c in enumerate(p.coeffs())}
        return _RING.from_dict({powers: c for powers, c in terms.items() if c})

    def _from_flint(self, value: Any) -> GainPolynomial:
        terms, (n, m) = value.to_dict(), value.degrees()
        rows = [Poly([terms.get((i, j), 0) for i in range(n + 1)]) for j in range(m + 1)]
        return GainPolynomial(tuple(rows), self.variable)

    def factors(self) -> list[tuple[GainPolynomial, int]]:
        """The irreducible factors that contain s, with their multiplicities."""
        found = [(self._from_flint(f), int(times)) for f, times in self._flint().factor()[1]]
        return [(f, times) for f, times in found if f.degree > 0]

    def resultant(self, other: GainPolynomial) -> Poly:
        """A polynomial in k that vanishes where the two have a root s in common."""
        if not (self.by_gain and other.by_gain):
            return ZERO
        bound = self.degree * (len(other.by_gain) - 1) + other.degree * (len(self.by_gain) - 1)
        leads = self.by_power[-1] * other.by_power[-1]
        # Newton's interpolation is much faster here than FLINT's resultant in two variables.
        result, nodes = ZERO, ONE
        for k in islice(filter(leads, map(Number, count())), bound + 1):
            checkpoint()
            result += nodes * ((self.at(k).resultant(other.at(k)) - result(k)) / nodes(k))
            nodes *= X - k
        return result

    def to_sympy(self) -> Any:
        """The same polynomial in SymPy, in plain symbols for the variable and for k."""
        import sympy

        terms = (RationalFunction(p, ONE, self.variable).to_sympy() for p in self.by_gain)
        gain = sympy.Symbol(self.letter)
        return sympy.Add(*(term * gain**j for j, term in enumerate(terms)))

    def __repr__(self) -> str:
        return notation.write(self)


def _denominator(values: Poly, nodes: Poly, degree: int) -> Poly | None:
    """The denominator of a fraction of at most this degree that is `values` modulo `nodes`."""
    before, now = (nodes, ZERO), (values, ONE)
    while now[0].degree() > degree:
        checkpoint()
        quotient, rest = divmod(before[0], now[0])
        lead = rest.leading_coefficient() or 1
        before, now = now, (rest / lead, (before[1] - quotient * now[1]) / lead)
    return now[1] if now[1].degree() <= degree else None


def interpolated(sample: Callable[[Number], Poly | None], most: int) -> list[Poly] | None:
    """The coefficient of each power of k in a φ(s, k) that is known only up to a factor at each k.

    The ratios of its coefficients are fractions in k, which Cauchy's interpolation recovers; three
    more samples confirm them. Samples that are missing or have lost degree are passed over. Gives
    None if φ is no polynomial of degree at most `most` in k.
    """
    samples: dict[Number, Poly] = {}
    gains = (Number(17 * i + 5, 13) for i in range(4 * most + 20))
    for degree in range(1, most + 1):
        while len(samples) < 2 * degree + 4:
            if (k := next(gains, None)) is None:
                return None
            if p := sample(k):
                samples[k] = p / p.leading_coefficient()
                top = max(q.degree() for q in samples.values())
                samples = {k: q for k, q in samples.items() if q.degree() == top}
        ratios, nodes = [ZERO] * (top + 1), ONE
        for k, p in samples.items():
            ratios = [r + nodes * ((p[i] - r(k)) / nodes(k)) for i, r in enumerate(ratios)]
            nodes *= X - k
        below = [*takewhile(bool, (_denominator(r, nodes, degree) for r in ratios))]
        if len(below) == len(ratios):
            common = lcm(filter(None, below))
            by_power = [r * common % nodes for r in ratios]
            if max(p.degree() for p in by_power) <= degree:
                return list(_transposed(by_power))
    return None
