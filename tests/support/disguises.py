"""Plants of a known structure, and the same plants after a journey through floats."""

import numpy as np

import mimolab as ml


def special_model(seed):
    """A small sparse model in whole numbers, which is seldom generic."""
    rng = np.random.default_rng(seed)
    n, m, p = rng.integers(2, 7), rng.integers(1, 4), rng.integers(1, 4)

    def sparse(density, *shape):
        return rng.integers(-3, 4, shape) * (rng.random(shape) < density)

    A = sparse(0.4, n, n) - np.diag(rng.integers(0, 5, n))
    B, C = sparse(0.4, n, m), sparse(0.4, p, n)
    B[rng.integers(n, size=m), range(m)] = 1
    C[range(p), rng.integers(n, size=p)] = 1
    D = sparse(0.7, p, m) * (seed % 4 == 0)
    return ml.StateSpace(A, B, C, D, discrete=seed % 5 == 0)


def rotated(system, seed=0, decades=0):
    """The model in a random orthogonal basis, whose units span so many decades either way."""
    rng = np.random.default_rng(seed)
    A, B, C, D = system.to_numpy()
    Q = np.linalg.qr(rng.normal(size=A.shape))[0]
    units = 10 ** rng.uniform(-decades, decades, len(A))
    T, inverse = Q * units, Q.T / units[:, None]
    return ml.StateSpace(inverse @ A @ T, inverse @ B, C @ T, D, variable=system.variable)


def through_floats(system):
    """The transfer matrix as SciPy finds it, column by column."""
    from scipy.signal import ss2tf

    letter, (p, m) = system.variable, system.shape

    def written(coefficients):
        terms = (f"({c!r}){letter}^{k}" for k, c in enumerate(coefficients.tolist()[::-1]))
        return f"({' + '.join(terms)})"

    columns = [ss2tf(*system.to_numpy(), input=j) for j in range(m)]
    rows = [[f"{written(num[i])}/{written(den)}" for num, den in columns] for i in range(p)]
    return ml.read_plant(rows, noise="keep")


def random_model(seed, discrete=False, shape=None):
    """A small dense model in quarters, with feedthrough."""
    rng = np.random.default_rng(seed)
    n, p, m = rng.integers(1, 5), *(shape or rng.integers(1, 4, 2))
    sizes = [(n, n), (n, m), (p, n), (p, m)]
    return ml.StateSpace(*(rng.integers(-4, 5, size) / 4 for size in sizes), discrete=discrete)
