"""Time the numerator and disturbance algorithms on random plants with three inputs and outputs."""

import time

import numpy as np

import mimolab as ml


def milliseconds(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return 1000 * (time.process_time() - start)


def main():
    random = np.random.default_rng(0)
    print("states  numerator_matrix  cancel_zeros  decouple_disturbance  (ms)")
    for n in (6, 12, 20, 30):
        plant = ml.StateSpace(*(random.integers(-3, 4, size) for size in ((n, n), (n, 3), (3, n))))
        E = ml.v_star(plant).subspace.basis[:, 0]
        print(
            f"{n:6}  {milliseconds(ml.numerator_matrix, plant):16.0f}  "
            f"{milliseconds(ml.cancel_zeros, plant):12.0f}  "
            f"{milliseconds(ml.decouple_disturbance, plant, E, False):20.0f}"
        )


if __name__ == "__main__":
    main()
