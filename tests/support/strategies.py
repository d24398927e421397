"""Hypothesis strategies for small matrices and systems. Zeros are common, so ranks often drop."""

from hypothesis import strategies as st

import mimolab as ml

numbers = st.sampled_from([0, 0, 1, -1, 2, -2, 3])


def polynomials(degree=2):
    """Polynomials in s, as text."""
    coefficients = st.lists(numbers, min_size=1, max_size=degree + 1)
    return coefficients.map(lambda cs: "+".join(f"({c})*s^{k}" for k, c in enumerate(cs)))


@st.composite
def matrices(draw, entries=numbers, rows=None, columns=None, largest=3):
    """Matrices of a given shape, or of any shape up to `largest`, empty ones included."""
    rows, columns = (draw(st.integers(0, largest)) if n is None else n for n in (rows, columns))
    if not rows or not columns:
        return ml.Matrix.zeros(rows, columns)
    return ml.Matrix([[draw(entries) for _ in range(columns)] for _ in range(rows)])


@st.composite
def unimodular_matrices(draw, n, entries=None):
    """Products of a lower and an upper unit triangle. With `numbers` they are changes of basis."""
    entries = polynomials(1) if entries is None else entries
    result = ml.Matrix.identity(n)
    for sign in (1, -1) if n > 1 else ():
        result @= [
            [draw(entries) if sign * (i - j) > 0 else int(i == j) for j in range(n)]
            for i in range(n)
        ]
    return result


@st.composite
def systems(draw, states=None, inputs=None, outputs=None, discrete=None, feedthrough=None):
    """State-space models: often non-minimal, non-square, discrete or with feedthrough."""
    n = draw(st.integers(0, 4)) if states is None else states
    m, p = (draw(st.integers(1, 3)) if k is None else k for k in (inputs, outputs))
    discrete, feedthrough = (
        draw(st.booleans()) if f is None else f for f in (discrete, feedthrough)
    )
    A, B, C = (draw(matrices(numbers, *shape)) for shape in ((n, n), (n, m), (p, n)))
    D = draw(matrices(numbers, p, m)) if feedthrough else ml.Matrix.zeros(p, m)
    return ml.StateSpace(A, B, C, D, discrete)


factored = st.sampled_from([0, 0, 1, "s", "2s", "s+1", "s^2", "s(s+1)", "(s+1)^2", "1-s^2"])
thin_products = st.builds(ml.Matrix.__matmul__, matrices(factored, 3, 2), matrices(factored, 2, 3))
polynomial_matrices = matrices(polynomials(2)) | matrices(factored, 3, 3) | thin_products
rational_entries = st.sampled_from(
    [0, 1, "1/s", "2/(s+1)", "s/(s+1)", "(s+1)/s^2", "(s-1)/(2s+4)", "s"]
)
