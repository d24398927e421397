"""Block diagonal and block triangular forms, from spectral projectors (Theorems 4.16 to 4.20)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise

from ...core.algebra.errors import counted
from ...core.algebra.matrix import Matrix, MatrixLike
from ...core.algebra.region import Region
from ...core.algebra.roots import Roots
from ...core.algebra.spectrum import BlockColumns, block_columns
from ...interchange.root_choices import Groups, as_choices, share_out
from ..derivation import Check, Step, check, step
from ..identities import Identity, has_eigenvalues
from ..phrase import Phrase
from .inverse import named, noting_rounding, shared_out
from .sign import as_square, square_matrix


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BlockForm(Identity):
    """`form == basis.inv() @ matrix @ basis`, with diagonal `blocks` that have the `spectra`.

    `boundary` holds the eigenvalues on the edge of a chosen region, which is open and lacks them.
    """

    matrix: Matrix
    form: Matrix
    basis: Matrix
    spectra: tuple[Roots, ...]
    boundary: Roots
    _diagonal: bool
    _groups: tuple[BlockColumns, ...]
    _regions: tuple[Region, ...]

    def _ranges(self) -> list[slice]:
        return [slice(*ends) for ends in pairwise(accumulate(map(len, self.spectra), initial=0))]

    @property
    def blocks(self) -> tuple[Matrix, ...]:
        """The blocks on the diagonal."""
        return tuple(self.form[part, part] for part in self._ranges())

    def _sides(self) -> tuple[Matrix, Matrix]:
        return self.matrix @ self.basis, self.basis @ self.form

    def _values(self) -> Iterable[Matrix]:
        return [self.form]

    @property
    def verdict(self) -> Phrase:
        found = Phrase(
            "$M^-1 A M$ is block {shape}, with {count} for the eigenvalues {roots}.",
            shape="diagonal" if self._diagonal else "triangular",
            count=counted(len(self.spectra), "block"),
            roots=shared_out(self.spectra or [Roots()]),
        )
        text = "A region is open, so it does not take what is on its boundary: {roots}."
        edge = [Phrase(text, roots=self.boundary)] if self.boundary else []
        return noting_rounding(self.exact, found, *edge)

    @property
    def shown(self) -> Mapping[str, object]:
        return {"M^-1 A M": self.form, "M": self.basis}

    def _steps(self) -> Iterator[Step]:
        yield as_square(self.matrix)
        for k, group in enumerate(self._groups, 1):
            choice = "Take a basis of that."
            if k > 1 and not self._diagonal:
                choice = "Take what is new in it, at right angles to the rest."
            yield step(
                "Find the columns for block {k}",
                "If $S$ is the sign that is 1 on {roots}, then $(I + S)/2$ keeps just those modes, "
                f"and $A$ maps its image into itself. {choice}",
                {"(I + S)/2": group.projector, f"M_{k}": group.columns},
                k=k,
                roots=group.roots,
            )
        why = (
            "$A$ keeps each group of columns within its own span, so the blocks do not interact."
            if self._diagonal
            else "$A$ keeps each group of columns within the span of those up to it, so zeros "
            "appear."
        )
        yield step("Change the basis", why, self.shown)

    def _checks(self) -> Iterator[Check]:
        M, form, ranges = self.basis, self.form, self._ranges()
        yield check(M.rank() == M.shape[0] == sum(map(len, self.spectra)), "$M$ is invertible")
        yield self._identity_check(Phrase("$M$ brings $A$ to this form"))
        sides = (form, form.T) if self._diagonal else (form,)
        empty = all(F[part.stop :, part].is_zero for F in sides for part in ranges)
        yield check(empty, f"It is zero {'outside' if self._diagonal else 'below'} the blocks")
        for k, (block, roots) in enumerate(zip(self.blocks, self.spectra, strict=True), 1):
            holds = has_eigenvalues(block, roots)
            yield check(holds, "Block {k} has {roots}", k=k, roots=named(roots, "eigenvalue"))
        edge = _on_edges(Roots.union(self.spectra, "s"), self._regions)
        if self._regions or self.boundary:
            yield check(self.boundary == edge, "On the boundary: {roots}", roots=self.boundary)


def _on_edges(roots: Roots, regions: Iterable[Region]) -> Roots:
    edges = Roots.union(map(roots.on_boundary, regions), "s")
    return roots.without(roots.without(edges))


def _block_form(A: MatrixLike, groups: Groups, diagonal: bool) -> BlockForm:
    matrix = square_matrix(A)
    roots = Roots(matrix.charpoly())
    spectra = share_out(roots, groups)
    found = block_columns(matrix, spectra, diagonal)
    basis = Matrix.hstack(matrix[:, :0], *(group.columns for group in found))
    regions = tuple(group for group in as_choices(groups) if isinstance(group, Region))
    return BlockForm(
        matrix=matrix,
        form=basis.solve(matrix @ basis),
        basis=basis,
        spectra=tuple(spectra),
        boundary=_on_edges(roots, regions),
        _diagonal=diagonal,
        _groups=tuple(found),
        _regions=regions,
    )


def block_diagonalize(A: MatrixLike, groups: Groups = None) -> BlockForm:
    """A basis in which A has one block for each group of eigenvalues, and one for any left over.

    A group is a `Region` or a list of eigenvalues, and takes all the repeats of each. Several
    go in a list. Without groups, each real eigenvalue and each complex pair gets a block.

    >>> block_diagonalize("1, 3; 0, -2", Region.left_of(0)).form
    Matrix("-2, 0; 0, 1")
    """
    return _block_form(A, groups, diagonal=True)


def block_triangularize(A: MatrixLike, groups: Groups = None) -> BlockForm:
    """As `block_diagonalize`, but upper triangular, with orthogonal subspaces for the blocks.

    >>> block_triangularize("1, 3; 0, -2", [-2]).form
    Matrix("-2, 3; 0, 1")
    """
    return _block_form(A, groups, diagonal=False)
