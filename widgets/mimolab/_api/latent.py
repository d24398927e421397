"""Latent structure, divisors and the matrix sign function."""

from ..core.systems.latent.blocks import block_diagonalize, block_triangularize
from ..core.systems.latent.chains import latent_structure
from ..core.systems.latent.complete import complete_divisors, irreducible_divisors
from ..core.systems.latent.divisors import left_divisor, right_divisor
from ..core.systems.latent.factors import spectral_factors
from ..core.systems.latent.inverse import canonical_lambda_matrix, latent_roots, realize_inverse
from ..core.systems.latent.sign import matrix_sign
from ..core.systems.latent.solvent_sets import block_vandermonde, complete_solvents
from ..core.systems.latent.solvents import solvent

__all__ = [
    "block_diagonalize",
    "block_triangularize",
    "block_vandermonde",
    "canonical_lambda_matrix",
    "complete_divisors",
    "complete_solvents",
    "irreducible_divisors",
    "latent_roots",
    "latent_structure",
    "left_divisor",
    "matrix_sign",
    "realize_inverse",
    "right_divisor",
    "solvent",
    "spectral_factors",
]
