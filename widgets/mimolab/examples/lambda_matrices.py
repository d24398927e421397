"""Nonsingular λ-matrices, for latent structure and spectral factors."""

from .example import Example

CHAINS_THREE_AND_ONE = Example(
    "Two chains at one root",
    "The root −1 counts four times, yet the rank drops there only by 2. "
    "From Tsay, Shieh and Barnett (1988), Example 3.1.",
    "s^3-3s-2, 0, -1; 3s+3, s^2+2s+1, -2; 0, 0, 1",
)
QUARTIC_WITH_FOUR_ROOTS = Example(
    "Degree 4, but only four roots",
    "A unimodular factor hides a much smaller matrix. Look at the canonical form, and then at the "
    "solvents. From Tsay, Shieh and Barnett (1988), Example 3.2.",
    "s^4+9s^3+31s^2+50s+33, s^4+10s^3+38s^2+67s+49; s^2+7s+12, s^2+8s+18",
)
FIVE_SOLVENTS = Example(
    "A quadratic with five solvents",
    "Four roots make six pairs, and only five of them belong to a solvent. Find the sixth, and "
    "compare its latent vectors.",
    "s^2+s, 6s+12; -2s-2, s^2+9s+14",
)
TWO_MASSES = Example(
    "Two masses on springs",
    "The latent roots are the natural frequencies, and the latent vectors are the shapes of the "
    "modes: together, and against each other.",
    "s^2+2, -1; -1, s^2+2",
)
DAMPED_MASSES = Example(
    "Two masses and a damper",
    "The determinant has no rational factor, as with most real plants. Counts stay exact, and "
    "values are rounded.",
    "s^2+s+2, -1; -1, s^2+3",
)
RESONANT_CHAIN = Example(
    "A complex chain",
    "One oscillator drives another at its own frequency, so the response grows like t cos t.",
    "s^2+1, 1; 0, s^2+1",
)
NO_SQUARE_ROOT = Example(
    "No solvent at all",
    "A solvent would be a square root of [0, 1; 0, 0], and that matrix has none.",
    "s^2, -1; 0, s^2",
)
THREE_CLUSTERS = Example(
    "Three clusters of roots",
    "The factors change only when the boundary passes a root, but the iteration slows long before. "
    "From Tsay, Shieh and Barnett (1988), Example 4.2.",
    "s^3+11s^2/3-11s/18-73/18, s^2-s/3-2/3, -1; -5s/9-55/6, s^2-2s/3-2, -2; 0, 0, 1",
)
FOURFOLD_ROOT = Example(
    "Cutting a chain",
    "Take some copies of the fourfold root −1 and leave the others. No boundary can do that. "
    "From Tsay, Shieh and Barnett (1988), Example 4.1.",
    "s^2-s-2, -18s-18, 1; 0, s^3+3s^2+3s+1, -1; 0, 0, 1",
)
MIRRORED_ROOTS = Example(
    "Roots in mirror pairs",
    "The imaginary axis splits it into a stable factor and its mirror image. The entries are whole "
    "numbers, and those of the factors cannot be.",
    "2-s^2, 1; 1, 3-s^2",
)
ROOTS_ON_THE_AXIS = Example(
    "Roots on the boundary",
    "The pair ±j is on neither side of the axis, so it has no sign. Move the boundary a little.",
    "s^2+1, s; 0, s^2-1",
)
THREE_RINGS = Example(
    "Rings in discrete time",
    "In z the boundaries are circles: a smaller modulus means a faster mode.",
    "z^2-2.3z+0.6, z; 0, z^2-z+0.5",
)
