"""Polynomial matrices for the reductions."""

from .example import Example

TWO_CYCLES = Example(
    "Two cycles to reduce",
    "The row degrees add up to 4, yet the determinant has degree 2. Watch the excess go. "
    "From Stoyle and Vardulakis (1981), Example 6.2.",
    "s+1, 0, s; s^2+2, -s, s^2; -2s, -2s, 0",
)
DEGREE_HUNDRED = Example(
    "Degree 100 in one move",
    "The huge degree is only apparent: a single move removes it. From Antsaklis (1980).",
    "s^2, s^100+1; 0, s",
)
EUCLID_COLUMN = Example(
    "Euclid’s algorithm in a column",
    "The Hermite form of a single column is the greatest common divisor of its entries.",
    "s^3-s; s^2+3s+2",
)
DEPENDENT_ROWS = Example(
    "Dependent rows",
    "No row is a constant multiple of another, and still one of them ends as zero.",
    "s, 1, s+1; 1, s, 0; s^2+1, 2s, s^2+s",
)
DISGUISED_IDENTITY = Example(
    "A unimodular matrix",
    "Its determinant is a constant, so row operations can take it all the way to the identity.",
    "s^2+1, s; s^3+2s, s^2+1",
)
CONSTANT_MATRIX = Example(
    "Plain numbers",
    "With constant entries, this is the Gauss–Jordan elimination of a first course.",
    "2, 4, -2, 2; 1, 2, 1, 5; 3, 7, 0, 10",
)
TALL_MATRIX = Example(
    "A tall matrix",
    "No factor is common to all the entries, but the 2×2 minors share one. From Antsaklis (1980).",
    "s(s+2), 0; 0, (s+1)^2; (s+1)(s+2), s+1; 0, s(s+1)",
)
DIAGONAL_TRAP = Example(
    "Diagonal, but not a Smith form",
    "It looks finished. Try it under “Your turn”, and see what is still wrong.",
    "s-3, 0, 0; 0, s+1, 0; 0, 0, s+1",
)
REPEATED_ROOT = Example(
    "A repeated root",
    "The determinant has the root −1 four times, and the Smith form shows how the four split. "
    "From Tsay, Shieh and Barnett (1988), Example 3.1.",
    "s^3-3s-2, 0, -1; 3s+3, s^2+2s+1, -2; 0, 0, 1",
)
