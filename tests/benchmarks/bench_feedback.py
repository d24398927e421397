"""CPU time of the feedback designs. Run it as a script."""

import random
import time

import mimolab as ml


def dense_plant(states, channels, entry):
    """A model whose matrices are full."""
    shapes = (states, states), (states, channels), (channels, states)
    return ml.StateSpace(*([[entry() for _ in range(c)] for _ in range(r)] for r, c in shapes))


def timed(label, call, *arguments):
    """Print the CPU time of one call, and pass its result on."""
    start = time.process_time()
    result = call(*arguments)
    print(f"{label:<62}{time.process_time() - start:8.3f} s", flush=True)
    return result


def main():
    draw = random.Random(0)
    plants = {
        "whole numbers": dense_plant(40, 4, lambda: draw.randint(-9, 9)),
        "two decimals": dense_plant(40, 4, lambda: draw.randint(-999, 999) / 100),
        "transfer matrix": ml.Matrix(
            [
                [
                    f"{draw.randint(1, 9)}/((s+{k + 1})(s+{k + 21})(s+{k + 41})^{k % 2})"
                    for k in range(4 * i, 4 * i + 4)
                ]
                for i in range(4)
            ]
        ),
    }
    poles = [*range(-1, -21, -1), *(f"-{k} ± {k}j" for k in range(1, 11))]
    for name, plant in plants.items():
        design = timed(f"place_poles, 4×4, 40 states, {name}", ml.place_poles, plant, poles)
        assert timed("    its checks", getattr, design, "checks")
    for states in (6, 12, 20):
        plant = dense_plant(states, 3, lambda: draw.randint(-9, 9))
        for call in (
            ml.place_poles_by_compensator,
            ml.observer_compensator,
            ml.place_poles_by_output,
        ):
            assert timed(f"{call.__name__}, 3×3, {states} states", call, plant).solvable
        wide = ml.StateSpace(plant.A, plant.B, plant.C[:2], ml.Matrix.identity(2, 3))
        assert timed(f"proper_inverse, 2×3, {states} states", ml.proper_inverse, wide).solvable


if __name__ == "__main__":
    main()
