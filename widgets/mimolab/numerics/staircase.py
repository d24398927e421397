"""Numerical ranks, staircase forms and realisations of a plant that is known only so well.

Every array here is a stack: the plant's own values, and under them those of copies whose data
were moved within their precision. A singular value counts as zero when the copies differ from the
plant, in its directions, by as much as the value itself. So errors are followed through each
algorithm, and no rank rests on a fixed threshold or on the choice of units.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from ..core.algebra.polynomial import Poly, gcd, number
from .arrays import Array, companions
from .precision import FLOAT_ERROR, ROUNDOFF, Data, signs, simplest

_BLUR = 0.01  # A unit vector that strays this far in a copy has lost its direction.
_TOUCHING = 0.52  # With so much of their drifts, roots cluster if their intervals just touch.


class Rank(NamedTuple):
    """A numerical rank. `share` is the part of the data's errors that makes the rest vanish."""

    rank: int
    share: float


class Staircase(NamedTuple):
    """An orthonormal `basis` that spans b₁, …, bₘ, Ab₁, … in turn, with `indices` from each input.

    The rest is not reached, and has the `modes`. `shares` has that of each rank that fell short.
    """

    basis: Array
    indices: tuple[int, ...]
    shares: tuple[float, ...]
    modes: tuple[complex, ...] = ()


class Cluster(NamedTuple):
    """A real model of the poles around a `centre` and its conjugate, with its rank's `share`."""

    A: Array
    B: Array
    C: Array
    centre: complex
    share: float


class SharedZero(NamedTuple):
    """A `zero` that some entries nearly have in common, and a real `factor` that stands for it."""

    zero: complex
    factor: Poly
    share: float


def adjoint(M: Array) -> Array:
    """The conjugate transpose of each matrix in a stack."""
    return np.asarray(M.conj().swapaxes(-1, -2))


def spread(stack: Array) -> Array:
    """How far the copies stray from the plant, entry by entry."""
    return np.asarray(abs(stack[1:] - stack[0]).max(axis=0))


def _evened(M: Array) -> Array:
    """The stack with its rows and columns scaled so that their errors are alike."""
    errors = spread(M) + 10 * ROUNDOFF * abs(M[0])
    for axis in (1, 0) * 3:
        largest = np.sqrt(errors.max(axis=axis, keepdims=True))
        largest[largest == 0] = 1
        M, errors = M / largest, errors / largest
    return M


def numerical_rank(M: Array) -> Rank:
    """The least rank that a matrix takes within its errors."""
    if not M.size:
        return Rank(0, 0.0)
    M = _evened(M)
    U, values, Vh = np.linalg.svd(M[0])
    errors = abs(adjoint(U) @ (M[1:] - M[0]) @ adjoint(Vh)) ** 2
    for k in range(len(values)):
        rest, error = np.linalg.norm(values[k:]), errors[:, k:, k:].sum(axis=(1, 2)).max() ** 0.5
        error += ROUNDOFF * values[0]
        if rest <= error:
            return Rank(k, float(rest / error) if rest else 0.0)
    return Rank(len(values), 0.0)


def _pivots(M: Array, count: int) -> Array:
    """So many columns of a matrix, as independent as can be."""
    from scipy.linalg import qr

    return np.sort(qr(M, mode="r", pivoting=True)[1][:count])


def _completed(Q: Array) -> Array:
    """Orthonormal columns that complete independent ones to a basis."""
    return np.asarray(np.linalg.qr(Q, mode="complete")[0][:, Q.shape[1] :])


def _chosen(block: Array, room: int, small: float) -> tuple[list[int], list[float]]:
    """The first independent columns of a block, and the shares of the ranks that fell short."""

    def rank_of(columns: list[int]) -> Rank:
        rank, share = numerical_rank(block[:, :, columns])
        clear = int((np.linalg.svd(block[0][:, columns], compute_uv=False) > small).sum())
        return Rank(max(rank, clear), share)

    every = list(range(block.shape[2]))
    if rank_of(every[:room]).rank == room:
        return every[:room], []
    rank, share = rank_of(every)
    count, chosen, shares = min(rank, room), list[int](), [share] * (rank < room)
    for j in every:
        if len(chosen) < count:
            rank, share = rank_of([*chosen, j])
            if rank > len(chosen) or len(every) - j == count - len(chosen):
                chosen.append(j)
            else:
                shares.append(share)
    return chosen, shares


def staircase(
    A: Array, B: Array, most: Sequence[int] = (), small: float = np.inf, blur: float = _BLUR
) -> Staircase:
    """The controllability staircase of a pair, by the block Arnoldi process.

    No input gets further than a pair with the indices `most` would let it. With a finite `small`,
    only singular values below it are dropped, and only while the basis strays less than `blur`.
    """
    n, m = B.shape[1:]
    Q, block, alive = B[:, :, :0], B, list(range(m))
    indices, shares = [0] * m, list[float]()
    for power in range(n):
        reach = min(sum(min(index, power + 1) for index in most), n) if most else n
        if (room := min(reach - Q.shape[2], len(alive))) <= 0:
            break
        floor = ROUNDOFF * abs(block[0]).max(axis=0) * signs(block.shape[1:], power)
        for _ in range(2):
            block = block - Q @ (adjoint(Q) @ block)
        if small < np.inf and (not small or spread(Q).max(initial=0) > blur):
            wanted = [k for k, j in enumerate(alive) if most and most[j] > power]
            chosen = wanted if len(wanted) == room else list(range(room))
        else:
            chosen, short = _chosen(block + floor * bool(power), room, small)
            shares += short
        new, R = np.linalg.qr(block[:, :, chosen])
        phases = np.sign(np.diagonal(R, axis1=1, axis2=2))
        new = new * np.where(phases == 0, 1, phases)[:, None]
        Q, block, alive = np.concatenate([Q, new], axis=2), A @ new, [alive[k] for k in chosen]
        for j in alive:
            indices[j] += 1
    return Staircase(np.hstack([Q[0], _completed(Q[0])]), tuple(indices), tuple(shares))


def _roots(stack: Array) -> Array:
    """The roots of each polynomial in a stack, whose constant terms come first."""
    return np.linalg.eigvals(companions(stack)).astype(complex)


def _drift(roots: Array) -> Array:
    """How far each of the plant's roots is from the farthest root of a copy that stands for it."""
    gaps = abs(roots[1:, :, None] - roots[0])
    mine = np.where(gaps == gaps.min(axis=2, keepdims=True), gaps, 0)
    return np.asarray(np.maximum(mine.max(axis=(0, 1)), gaps.min(axis=1).max(axis=0)))


def _clusters(roots: Array, drift: Array) -> list[Array]:
    """The groups of roots that their errors cannot tell apart; of a conjugate pair, the upper."""
    reach = 2 * (drift[:, None] + drift) + 10 * ROUNDOFF * abs(roots)
    linked = abs(roots[:, None] - roots) <= np.maximum(reach, reach.T)
    for _ in range(len(roots).bit_length()):
        linked = linked @ linked
    groups = (np.flatnonzero(row) for row in np.unique(linked, axis=0))
    return [group for group in groups if (roots[group].imag + drift[group]).max() >= 0]


def _nearest(roots: Array, cluster: Array) -> Array:
    """For each copy, the places of its roots, those nearest to a cluster first."""
    return np.argsort(abs(roots[:, :, None] - cluster).min(axis=2), axis=1)


def _is_real(cluster: Array, drift: Array) -> bool:
    return bool((cluster.imag - drift).min() <= 0)


def unreached(A: Array, B: Array, small: float) -> Staircase:
    """The modes that no input reaches, as the last columns of a basis; the rest count as one chain.

    A long staircase magnifies errors at every step. So each cluster of eigenvalues is split off in
    the Schur form, and gets a short staircase of its own, which drops only what is `small`.
    """
    from scipy.linalg import schur
    from scipy.linalg.lapack import ztrsen

    n = A.shape[1]
    A = A + ROUNDOFF * abs(A[0]).max() * signs((n, n), 2)
    forms = [schur(M.T, output="complex") for M in A]
    roots = np.array([np.diag(T) for T, _ in forms])
    drift, hidden, shares = _drift(roots), [np.zeros((n, 0))], list[float]()
    for group in _clusters(roots[0], drift):
        k, cluster = len(group), roots[0, group]
        chosen = np.argsort(_nearest(roots, cluster), axis=1) < k
        pairs = zip(chosen.astype(int), forms, strict=True)
        V = np.array([ztrsen(first, *form, job="N")[1][:, :k] for first, form in pairs])
        V = V @ np.linalg.pinv(adjoint(V[0]) @ V)  # The copies' bases now agree with the plant's.
        dual = np.linalg.pinv(V) @ adjoint(A) @ V - cluster.mean() * np.eye(k)
        floor = ROUNDOFF * abs(B[0]).max(axis=0) * signs((k, B.shape[2]), 3)
        local = staircase(adjoint(dual), adjoint(V) @ B + floor, small=small, blur=np.inf)
        if lost := k - sum(local.indices):
            W = V[0] @ local.basis[:, -lost:]
            count = lost if _is_real(cluster, drift[group]) else 2 * lost
            hidden.append(np.linalg.svd(np.hstack([W.real, W.imag]))[0][:, :count])
            shares.append(local.shares[-1])
    W = np.linalg.qr(np.hstack(hidden))[0]
    modes = tuple(np.linalg.eigvals(W.T @ A[0] @ W).astype(complex).tolist())
    return Staircase(np.hstack([_completed(W), W]), (n - W.shape[1],), tuple(shares), modes)


class Entries:
    """The entries of a transfer matrix and of its copies, as numerators and lists of poles."""

    def __init__(self, data: Data) -> None:
        factors = [piece.T for piece in data.by_factor(data.copies().T)]
        self.shape, self.count = data.plant.shape, len(factors[0])
        if data.in_floats:
            factors = self._shifted(factors, {k for e in data.entries for k in e.below})
        self.above = [self._sum([[factors[k] for k in t] for t in e.above]) for e in data.entries]
        self.below = [self._product([factors[k] for k in e.below]) for e in data.entries]
        used = sorted({k for e in data.entries for k in e.below if factors[k].shape[1] > 1})
        own = [_roots(factors[k]) for k in used]
        self.poles = np.hstack([np.zeros((self.count, 0)), *own])
        self.drift = np.hstack([np.zeros(0), *map(_drift, own)])
        owner = np.repeat(used, [roots.shape[1] for roots in own])
        self.places = [
            np.array([place for k in e.below for place in np.flatnonzero(owner == k)], dtype=int)
            for e in data.entries
        ]

    @staticmethod
    def _shifted(factors: Sequence[Array], below: set[int]) -> list[Array]:
        """Roots that were computed as eigenvalues err in proportion to the fastest pole."""
        fastest = max((abs(z) for k in below for z in np.roots(factors[k][0, ::-1])), default=0)
        shifts = 30 * FLOAT_ERROR * fastest * signs((len(factors), 1), 4).swapaxes(0, 1)
        slopes = (np.roll(p * np.arange(p.shape[1]), -1, axis=1) for p in factors)
        return [p + shift * slope for p, shift, slope in zip(factors, shifts, slopes, strict=True)]

    def _product(self, factors: Sequence[Array]) -> Array:
        result = np.ones((self.count, 1))
        for factor in factors:
            longer = np.zeros((self.count, max(result.shape[1] + factor.shape[1] - 1, 1)))
            for power, column in enumerate(factor.T):
                longer[:, power : power + result.shape[1]] += column[:, None] * result
            result = longer
        return result

    def _sum(self, terms: Sequence[Sequence[Array]]) -> Array:
        products = [self._product(term).T for term in terms]
        return np.transpose([sum(same) for same in zip_longest(*products, fillvalue=0)])

    def _gathered(self, values: Sequence[Array]) -> Array:
        """Each entry's sequence, as one sequence of matrices."""
        return np.stack(values, axis=-1).reshape(self.count, -1, *self.shape)

    def markov(self, count: int) -> Array:
        """The first terms of the series in 1/s, with time scaled so that they stay in range."""
        rate, terms = abs(self.poles[0]).max(initial=0) or 1.0, []
        for above, below in zip(self.above, self.below, strict=True):
            size = below.shape[1]
            powers = rate ** (np.arange(size) - size + 1.0) / below[:, -1:]
            rest, divisor = np.zeros((self.count, count + size)), (below * powers)[:, ::-1]
            rest[:, size - above.shape[1] : size] = (above * powers[:, : above.shape[1]])[:, ::-1]
            for k in range(count):
                rest[:, k + 1 : k + size] -= rest[:, k : k + 1] * divisor[:, 1:]
            terms.append(rest[:, :count])
        return self._gathered(terms)

    def at(self, points: Array) -> Array:
        """The values at some points."""
        value = np.polynomial.polynomial.polyval
        pairs = zip(self.above, self.below, strict=True)
        return self._gathered([value(points, p.T) / value(points, q.T) for p, q in pairs])

    def shared_zeros(self, tops: dict[int, Poly], tolerance: float) -> Iterator[SharedZero]:
        """The roots that the numerators at some places share, but not exactly."""
        common = gcd(tops.values())
        stacks = [self.above[k][:, : len(top)] for k, top in tops.items()]
        # A leading term that may be zero gives a root that may be anywhere.
        stacks = [p[:, : len(np.trim_zeros(abs(p[0]) > spread(p), "b"))] for p in stacks]
        if min(p.shape[1] for p in stacks) <= len(common):
            return
        stacks.append(np.array([[float(c) for c in common.coeffs()]] * 2))
        own = [_roots(stack) for stack in stacks if stack.shape[1] > 1]
        roots, drift = np.hstack([z[0] for z in own]), np.hstack([*map(_drift, own)])
        owner = np.repeat(range(len(own)), [z.shape[1] for z in own])
        for group in _clusters(roots, _TOUCHING * drift):
            *counts, exact = np.bincount(owner[group], minlength=len(stacks))
            if (more := int(min(counts) - exact)) > 0:
                z, blur = complex(roots[group[drift[group].argmin()]]), drift[group].max()
                share = min(abs(roots[group] - z).max() / (blur or 1), 1)
                z, radius = z.real if abs(z.imag) <= blur else z, min(blur, tolerance * abs(z))
                terms = [(abs(z) ** 2, 2 * abs(z)), (-2 * z.real, 2)] if z.imag else [(-z.real, 1)]
                factor = Poly([*(simplest(number(c), slope * radius) for c, slope in terms), 1])
                yield SharedZero(z, factor**more, float(share))

    def _moments(self, entry: int, group: Array, centre: complex, count: int) -> Array:
        """The sums of the residues of (s − centre)ᵏ g(s) in a cluster, for k = 0, 1, …

        Such a sum is a divided difference, and so the corner of a function of a bidiagonal
        matrix (Opitz's formula), which stays accurate when the poles coincide.
        """
        places = self.places[entry]
        if not (k := int(np.isin(places, group).sum())):
            return np.zeros((self.count, count), dtype=complex)
        poles = self.poles[:, places]
        poles = np.take_along_axis(poles, _nearest(poles, self.poles[0, group]), axis=1)
        unit = np.eye(k)
        J = poles[:, :k, None] * unit + np.eye(k, k=1)
        column, below = np.zeros((self.count, k, 1)), self.below[entry][:, -1, None, None] * unit
        for coefficient in self.above[entry].T[::-1]:
            column = J @ column + coefficient[:, None, None] * unit[:, -1:]
        for pole in poles[:, k:].T:
            below = below @ (J - pole[:, None, None] * unit)
        columns = [np.linalg.solve(below, column)]
        while len(columns) < count:
            columns.append((J - centre * unit) @ columns[-1])
        return np.concatenate(columns, axis=2)[:, 0]

    def parts(self) -> list[Cluster]:
        """A least model of each cluster of poles, from the Hankel matrix of its moments."""
        if not self.poles.size:
            return []
        return [self._part(group) for group in _clusters(self.poles[0], self.drift)]

    def _part(self, group: Array) -> Cluster:
        (p, m), cluster = self.shape, self.poles[0, group]
        real = _is_real(cluster, self.drift[group])
        centre = complex(cluster.mean().real if real else cluster.mean())
        size = max(int(np.isin(places, group).sum()) for places in self.places)
        size += np.ptp(abs(cluster - cluster[0])) > 1e-9 * abs(centre)
        moments = self._gathered([self._moments(k, group, centre, 2 * size) for k in range(p * m)])
        H, shifted = (
            np.block([[moments[:, i + j + shift] for j in range(size)] for i in range(size)])
            for shift in (0, 1)
        )
        if real:
            H, shifted = H.real, shifted.real
        rank, share = numerical_rank(H)
        evened = _evened(H)[0]
        columns = _pivots(evened, rank)
        rows = _pivots(evened[:, columns].T, rank)
        right = np.concatenate([shifted[:, rows][:, :, columns], H[:, rows, :m]], axis=2)
        AB = np.linalg.solve(H[:, rows][:, :, columns], right)
        A, B, C = AB[:, :, :rank] + centre * np.eye(rank), AB[:, :, rank:], H[:, :p, columns]
        if real:
            return Cluster(A.real, B, C, centre, share)
        A = np.block([[A.real, -A.imag], [A.imag, A.real]])
        B, C = np.block([[B.real], [B.imag]]), 2 * np.block([C.real, -C.imag])
        return Cluster(A, B, C, centre, share)
