"""Numbers, polynomials, matrices and roots, and the records of steps and checks."""
