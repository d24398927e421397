"""The latent structure of a λ-matrix: its roots and its left and right Jordan chains."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby

import numpy as np
from numpy.typing import NDArray

from ...core.algebra.errors import InputError, in_words
from ...core.algebra.matrix import Matrix, MatrixLike, constant_matrix
from ...core.algebra.notation import Displayable
from ...core.algebra.roots import Roots
from ...core.algebra.spectrum import evaluated_on_right
from ...core.forms.divisors import polynomial_part
from ...core.systems.latent import Inverse, jordan_chains
from ...core.systems.state_space import StateSpace
from ..derivation import Check, Result, Step, check, step
from ..identities import has_eigenvalues, has_latent_roots, provided
from ..phrase import Phrase
from ..residual import check_equal
from ..sides import LEFT, read_side
from .inverse import named, opening, read_inverse, realization_check


@dataclass(frozen=True, repr=False, eq=False)
class JordanChain(Displayable):
    """A right and a left chain of one `length` at a real `root`, or at a complex pair.

    The columns of `right` start with the latent vector, and the rows of `left` end with it. For a
    pair each link takes two columns (or rows), and `block` is the real Jordan block.
    """

    root: Roots
    length: int
    block: Matrix
    right: Matrix
    left: Matrix
    eigenvectors: Matrix

    @property
    def value(self) -> complex:
        """The root; of a pair, the one above the real axis."""
        return complex(self.root.values[-1])

    def vectors(self, side: str = "right") -> NDArray[np.complex128]:
        """The chain at `value` as complex columns, with the latent vector first on either side."""
        links = np.array([M.to_numpy().ravel() for M in self.links(side).values()], complex).T
        return links[:, ::2] + 1j * links[:, 1::2] if self.value.imag else links

    def links(self, side: str = "right") -> dict[str, Matrix]:
        """The chain at `value` by name: columns q on the right, and rows p on the left."""
        side, width = read_side(side), len(self.root)
        parts, name = (self.left.T / width, "p") if side is LEFT else (self.right, "q")
        found = {}
        for k in range(self.length):
            j = width * (self.length - 1 - k if side is LEFT else k)
            if width == 1:
                found[f"{name}_{k}"] = parts[:, j]
            else:
                imaginary = parts[:, j + 1] * (-1 if side is LEFT else 1)
                found |= {f"Re {name}_{k}": parts[:, j], f"Im {name}_{k}": imaginary}
        return {label: side.turn(vector) for label, vector in found.items()}

    @property
    def phrase(self) -> Phrase:
        """The right chain in words."""
        links = (Phrase(f"${name}$ is ${{x}}$", x=x) for name, x in self.links().items())
        return Phrase("At {root}: {links}", root=self.root, links=Phrase.join(links, ", "))

    def __repr__(self) -> str:
        return str(self.phrase)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LatentStructure(Result):
    """The latent `roots` of a `matrix` and its `chains`, from left to right and longest first.

    `system` realises P⁻¹. With X = `right` and Y = `left`, P⁻¹ - X(sI - J)⁻¹Y is a polynomial.
    """

    matrix: Matrix
    system: StateSpace
    roots: Roots
    chains: tuple[JordanChain, ...]
    right: Matrix
    J: Matrix
    left: Matrix
    eigenvectors: Matrix
    _inverse: Inverse

    @property
    def exact(self) -> bool:
        """False when some root has an irrational real or imaginary part. Lengths stay exact."""
        return self.J.exact

    @property
    def lengths(self) -> tuple[tuple[Roots, tuple[int, ...]], ...]:
        """Each real root and each complex pair, with the lengths of its chains."""
        return tuple((run[0].root, tuple(c.length for c in run)) for run in self._by_root())

    def _by_root(self) -> list[list[JordanChain]]:
        return [[*run] for _, run in groupby(self.chains, key=lambda chain: id(chain.root))]

    def to_latent_vectors(self, eigenvectors: MatrixLike, side: str = "right") -> Matrix:
        """The chains of P for chains of `system.A`: CM for columns M, and WB for rows W."""
        side = read_side(side)
        gate = self.system.B if side is LEFT else self.system.C
        return side.times(gate, constant_matrix(eigenvectors, "eigenvectors"))

    def to_eigenvectors(self, vectors: MatrixLike, J: MatrixLike, side: str = "right") -> Matrix:
        """The chains of `system.A` for chains of P, whose root or Jordan matrix is J."""
        side = read_side(side)
        X, J = side.turn(constant_matrix(vectors, "vectors")), side.turn(constant_matrix(J, "J"))
        P, system = side.turn(self.matrix), side.facing(self.system)
        if not evaluated_on_right(P, X, J).is_zero:
            raise InputError(f"these are not {side} Jordan chains of P for this J", name="vectors")
        resolvent = system.like(system.A, system.B, Matrix.identity(system.order), Matrix(0))
        lift = polynomial_part(resolvent.transfer_matrix() @ P)
        return side.turn(evaluated_on_right(lift, X, J))

    @property
    def verdict(self) -> Phrase:
        if not self.chains:
            return Phrase("$P$ is unimodular: it has no latent roots.")
        repeated = [
            Phrase("At {root} there {chains}.", root=root, chains=_chains_in_words(lengths))
            for root, lengths in self.lengths
            if lengths != (1,)
        ]
        simple = Phrase("Each is simple, and has one latent vector on either side.")
        listed = Phrase("$P$ has {roots}.", roots=named(self.roots))
        return Phrase.join([listed, *(repeated or [simple])])

    @property
    def shown(self) -> Mapping[str, object]:
        return {"X": self.right, "J": self.J, "Y": self.left}

    def _steps(self) -> Iterator[Step]:
        yield from opening(self._inverse)
        yield from (_chain_step(run, self.system) for run in self._by_root())

    def _checks(self) -> Iterator[Check]:
        P, X, J, Y, M = self.matrix, self.right, self.J, self.left, self.eigenvectors
        system, zero = self.system, Matrix.zeros(*X.shape)
        yield check(has_latent_roots(P, self.roots), "The latent roots are the roots of $det P$")
        yield check_equal(evaluated_on_right(P, X, J), zero, "Right chains: $∑ P_k X J^k = 0$")
        yield check_equal(evaluated_on_right(P.T, Y.T, J.T), zero, "Left chains: $∑ J^k Y P_k = 0$")
        yield check(M.rank() == P.det().degree, "The chains are independent, and $deg det P$ long")
        yield check(self._blocks_agree(), "Each chain has its root and its length in $J$")
        yield realization_check(P, system, self._inverse.improper_part)
        yield provided(
            check_equal(system.A @ M, M @ J, "$A·M = M·J$, $C·M = X$ and $M·Y = B$"),
            check_equal(system.C @ M, X, ""),
            check_equal(M @ Y, system.B, ""),
        )

    def _blocks_agree(self) -> bool:
        listed = [(root, length) for root, lengths in self.lengths for length in lengths]
        joined = _joined(self.chains, self.system)
        return (
            listed == [(chain.root, chain.length) for chain in self.chains]
            and joined == (self.eigenvectors, self.right, self.J, self.left)
            and all(has_eigenvalues(c.block, c.root.times(c.length)) for c in self.chains)
            and self.exact == all(chain.block.exact for chain in self.chains)
        )


def _joined(chains: Sequence[JordanChain], system: StateSpace) -> tuple[Matrix, ...]:
    """M, X, J and Y for some chains together."""
    return (
        Matrix.hstack(system.A[:, :0], *(chain.eigenvectors for chain in chains)),
        Matrix.hstack(system.C[:, :0], *(chain.right for chain in chains)),
        Matrix.diagonal(*(chain.block for chain in chains)),
        Matrix.vstack(system.B[:0], *(chain.left for chain in chains)),
    )


def _chains_in_words(lengths: tuple[int, ...]) -> str:
    if len(lengths) == 1:
        return f"is one chain, of length {lengths[0]}"
    return f"are {len(lengths)} chains, of lengths {in_words(lengths)}"


def _chain_step(chains: list[JordanChain], system: StateSpace) -> Step:
    root, lengths = chains[0].root, tuple(chain.length for chain in chains)
    text = "At {root} the rank of $P$ drops by {drop}, so there {chains}."
    parts = [Phrase(text, root=root, drop=len(lengths), chains=_chains_in_words(lengths))]
    if lengths[0] > 1:
        dimensions = accumulate(sum(n > k for n in lengths) for k in range(lengths[0]))
        text = "The kernels of the powers of $A − λI$ have dimensions {d}, which fixes the lengths."
        parts.append(Phrase(text, d=in_words(dimensions)))
    text = "With the chains of $A$ in $M$, the right chains are $X = CM$. The left ones, $Y$, are "
    parts.append(Phrase(text + "the matching rows of the inverse basis, times $B$."))
    if len(root) == 2:
        parts.append(Phrase("Each complex vector appears as its real and its imaginary part."))
    state = dict(zip("MXJY", _joined(chains, system), strict=True))
    return step("Find the chains at {root}", Phrase.join(parts), state, root=root)


def latent_structure(P: MatrixLike) -> LatentStructure:
    """The latent roots of a nonsingular polynomial matrix, with its left and right Jordan chains.

    A right chain at λ has P(λ)q₀ = 0, P(λ)q₁ + P'(λ)q₀ = 0, and so on by Taylor's formula.

    >>> structure = latent_structure("s^2, 1; 0, s")
    >>> structure.lengths
    ((Roots(0), (3,)),)
    >>> structure.right
    Matrix("1, 0, 0; 0, 0, -1")
    """
    inverse = read_inverse(P)
    chains = tuple(JordanChain(*chain) for chain in jordan_chains(inverse))
    M, X, J, Y = _joined(chains, inverse.system)
    return LatentStructure(
        matrix=inverse.matrix,
        system=inverse.system,
        roots=inverse.spectrum.roots,
        chains=chains,
        right=X,
        J=J,
        left=Y,
        eigenvectors=M,
        _inverse=inverse,
    )
