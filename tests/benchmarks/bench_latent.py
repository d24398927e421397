"""Times of the latent structure algorithms on random λ-matrices."""

from time import process_time

import numpy as np

import mimolab as ml

STABLE = ml.Region.left_of(0)
TASKS = {
    "latent_structure": ml.latent_structure,
    "spectral_factors": lambda P: ml.spectral_factors(P, STABLE),
    "complete_solvents": ml.complete_solvents,
    "matrix_sign": lambda P: ml.matrix_sign(ml.realize_inverse(P).system.A, STABLE),
}


def random_matrix(size, degree):
    """A monic λ-matrix with whole coefficients from -5 to 5."""
    generator, P = np.random.default_rng(0), ml.Matrix.identity(size)
    for _ in range(degree):
        P = P * "s" + generator.integers(-5, 6, (size, size))
    return P


def main():
    print("Milliseconds for the result, and then for its checks.")
    for size, degree in [(2, 2), (3, 2), (4, 3), (5, 4)]:
        P, figures = random_matrix(size, degree), []
        for name, task in TASKS.items():
            start = process_time()
            result = task(P)
            middle = process_time()
            assert result.checks
            figures.append(
                f"{name} {1e3 * (middle - start):.0f} + {1e3 * (process_time() - middle):.0f}"
            )
        print(f"{size}×{size} of degree {degree}:", ", ".join(figures))
    lab, start = ml.labs.SpectralFactors(), process_time()
    for level in range(1, 21):
        lab.boundaries.sliders[0].value = -level / 7
    print(f"A move of the boundary in the lab: {50 * (process_time() - start):.0f}")


if __name__ == "__main__":
    main()
