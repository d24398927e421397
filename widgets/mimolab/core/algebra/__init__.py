"""Numbers, polynomials, matrices, roots and subspaces."""
