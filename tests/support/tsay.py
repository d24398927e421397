"""The plants of Chapters 5 and 6 of Tsay, Shieh and Barnett (1988), and a numerical reference."""

import numpy as np

import mimolab as ml

EXAMPLE_5_1 = ml.StateSpace(
    "2.2,1.6,4,3,1; -6.4,-4.2,-8,-6,-2; -1.6,-0.8,-3,-2,-1; 3.2,1.6,4,3,2; 9.6,4.8,12,6,2",
    "-2,1,0; -1,-2,-5; 3,-1,1; -2,3,4; 1,-2,-3",
    "3.6,3.8,5,4,0; 5.4,2.2,5,3,-1",
)
EXAMPLE_5_3 = ml.StateSpace(
    "-1,-2,4,-9,21; 0,-2,2,-5,4; 0,2,-5,10,-23; 0,1,-2,4,-4; 0,0,0,0,2",
    "4,-3,-2; -1,1,1; -1,3,5; 2,1,4; 1,0,1",
    "1,-1,4,-5,11; 0,1,-1,4,-5",
)
EXAMPLE_6_1 = ml.StateSpace(
    "0.5,-3,10.5,-21.5,39; 0.5,-2,-3.5,6.5,-5; -1,2,-9,17,-30; -0.5,1,-2.5,4.5,-25; 0,0,0,0,-8",
    "-2,1,0; 1,-2,-3; 1,1,3; 2,1,4; 1,0,1",
    "10,-15,41,-65,131; 5,-2,10,-2,6",
)
EXAMPLE_6_3 = (
    ml.Matrix("1, 5; 0, 1")
    @ ml.Matrix("s+5, 0; 10, s+10")
    @ ml.Matrix("s^2+11.8s+8.75, -1.8s-10; 2.05s+2.05, s^2+10.2s+9.2").inv()
)

POINT = 0.37 + 1.91j


def value_at(model, s=POINT):
    """A model or a matrix at a complex point, in NumPy alone."""
    if isinstance(model, ml.StateSpace):
        A, B, C, D = (M.to_numpy() for M in (model.A, model.B, model.C, model.D))
        return C @ np.linalg.solve(s * np.eye(len(A)) - A, B) + D

    def at(p):
        return sum(float(c) * s**k for k, c in enumerate(p.coeffs()))

    return np.array([[at(p) for p in row] for row in model.nums]) / at(model.den)


def random_plant(seed, states, inputs, outputs, feedthrough=False):
    """An ordinary plant, whose modes are irrational."""
    random = np.random.default_rng(seed)
    shapes = (states, states), (states, inputs), (outputs, states), (outputs, inputs)
    A, B, C, D = (random.normal(size=shape).round(2) for shape in shapes)
    return ml.StateSpace(A, B, C, D * feedthrough)
