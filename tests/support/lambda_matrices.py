"""The λ-matrices of Tsay, Shieh and Barnett (1988), Chapters 3 and 4, and random ones."""

from hypothesis import strategies as st

import mimolab as ml
from tests.support.strategies import matrices, polynomials, unimodular_matrices

EXAMPLE_3_1 = ml.Matrix("s^3-3s-2, 0, -1; 3s+3, s^2+2s+1, -2; 0, 0, 1")
EXAMPLE_3_2 = ml.Matrix("s^4+9s^3+31s^2+50s+33, s^4+10s^3+38s^2+67s+49; s^2+7s+12, s^2+8s+18")
EXAMPLE_4_1 = ml.Matrix("s^2-s-2, -18s-18, 1; 0, s^3+3s^2+3s+1, -1; 0, 0, 1")
EXAMPLE_4_2 = ml.Matrix(
    "s^3+11s^2/3-11s/18-73/18, s^2-s/3-2/3, -1; -5s/9-55/6, s^2-2s/3-2, -2; 0, 0, 1"
)
EXAMPLE_4_2_A = ml.Matrix(
    "-1,-6,11,-32,63; -1,-2,3,-11,24; 2,-4,10,-18,37; 1,-2,4,-7,12; 0,0,-0.5,1,-3"
)

_ENTRIES = ["1", "s", "s^2", "s+1", "s(s+1)", "s^2-2", "(s^2-2)^2", "s^2+s+1", "(s^2+1)^2", "s^3-2"]


@st.composite
def disguised(draw, largest=2):
    """A diagonal matrix with repeated, complex and irrational roots, and an equivalent one."""
    m = draw(st.integers(1, largest))
    diagonal = ml.Matrix.diagonal(*(draw(st.sampled_from(_ENTRIES)) for _ in range(m)))
    return diagonal, draw(unimodular_matrices(m)) @ diagonal @ draw(unimodular_matrices(m))


def lambda_matrices():
    """Nonsingular λ-matrices in s or z: ordinary ones, and ones with a rich structure."""
    ordinary = st.integers(0, 3).flatmap(lambda m: matrices(polynomials(2), m, m))
    either = st.one_of(ordinary.filter(ml.Matrix.det), disguised().map(lambda pair: pair[1]))
    return st.builds(lambda P, letter: P(letter), either, st.sampled_from("sz"))


regions = st.sampled_from(
    [
        ml.Region.left_of(0),
        ml.Region.right_of("-1/2"),
        ml.Region.strip(-1, 1),
        ml.Region.disc(1),
        ml.Region.annulus("1/2", 2),
    ]
)
sides = st.sampled_from(["right", "left"])
