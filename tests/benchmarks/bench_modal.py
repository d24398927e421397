"""CPU time of modal control and the decompositions, on irrational modes. Run it as a script."""

import time

import numpy as np

import mimolab as ml

CALLS = ml.move_modes, ml.reduce_model, ml.parallel_form, ml.semi_cascade_form, ml.cascade_form


def main():
    random = np.random.default_rng(0)
    for states in (6, 12, 20):
        shapes = (states, states), (states, 3), (3, states)
        plant = ml.StateSpace(*(random.normal(size=shape).round(2) for shape in shapes))
        for call in CALLS:
            start = time.process_time()
            result = call(plant)
            print(f"{call.__name__:<20}3×3, {states:>2} states{time.process_time() - start:8.3f} s")
            assert result.checks


if __name__ == "__main__":
    main()
