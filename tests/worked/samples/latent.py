"""Results about λ-matrices."""

import mimolab as ml

P = "s^2 + 3s + 2, 1; 0, s^2 + 7s + 12"
APART = "(s-1)(s-2), 0; 0, (s-3)(s-4)"
A = "1, 3, 1; 0, -2, 1; 0, 0, -3"

RESULTS = {
    "canonical_lambda_matrix": lambda: ml.canonical_lambda_matrix("s, s^2; 0, s+1"),
    "realize_inverse": lambda: ml.realize_inverse("s, s^3; 0, s+1"),
    "latent_structure": lambda: ml.latent_structure("(s+1)^2, 1; 0, s^2 + 4"),
    "latent_structure, rounded": lambda: ml.latent_structure("s^2 - 2, 1; 0, s"),
    "right_divisor": lambda: ml.right_divisor(P, [-1, -3]),
    "left_divisor, rounded": lambda: ml.left_divisor("s^2 - 2, 1; 0, s", [1.414]),
    "complete_divisors": lambda: ml.complete_divisors(P, [-1, -3]),
    "irreducible_divisors": lambda: ml.irreducible_divisors("s^2, 0; 0, s"),
    "spectral_factors": lambda: ml.spectral_factors(P, ml.Region.left_of(-2)),
    "spectral_factors, two groups": lambda: ml.spectral_factors(P, [[-1], [-3]]),
    "matrix_sign": lambda: ml.matrix_sign(A),
    "matrix_sign, none": lambda: ml.matrix_sign(A, ml.Region.left_of(-2)),
    "block_diagonalize": lambda: ml.block_diagonalize(A, ml.Region.left_of(-2)),
    "block_triangularize": lambda: ml.block_triangularize(A),
    "solvent": lambda: ml.solvent(P, [-1, -3]),
    "solvent, none": lambda: ml.solvent(APART, [1, 2], "left"),
    "solvent, complex": lambda: ml.solvent("s^2 + 1, 1; 0, s^2 - 1", ["j", 1]),
    "complete_solvents": lambda: ml.complete_solvents(P),
    "complete_solvents, none": lambda: ml.complete_solvents("s^2, -1; 0, s^2"),
    "complete_solvents, complex": lambda: ml.complete_solvents("s^2 + 1, 0; 0, s^2 + 4"),
}
EXCEPTIONS = {
    "BlockForm._diagonal": "It is the request, and a diagonal form is triangular too.",
    "MatrixSign.order": "It is the request, and without a sign nothing is iterated.",
}
