"""CPU time of block decoupling, and of the Decoupling lab on each of its examples."""

import random
import time
from statistics import median

import mimolab as ml


def milliseconds(action):
    start = time.process_time()
    action()
    return 1000 * (time.process_time() - start)


def random_plant(states, size):
    def block(rows, columns):
        return [[random.randint(-3, 3) for _ in range(columns)] for _ in range(rows)]

    return ml.StateSpace(block(states, states), block(states, size), block(size, states))


def designs():
    random.seed(0)
    for states, blocks in ((6, [1, 2]), (12, [2, 2]), (20, [2, 2, 2])):
        plant = random_plant(states, sum(blocks))
        for design in (ml.decouple_by_feedback, ml.decouple_by_precompensator):
            cost = milliseconds(lambda: design(plant, blocks))  # noqa: B023
            print(f"{design.__name__}, {states} states, blocks {blocks}: {cost:.0f} ms")


def lab_actions():
    lab = ml.labs.Decoupling()
    for example in lab.examples[::-1]:
        fresh = milliseconds(lambda e=example: setattr(lab.picker, "value", e.title))
        edit = median(milliseconds(lab.set) for _ in range(3))
        moves = [
            milliseconds(lambda s=slider: setattr(s, "value", s.value - s.step))
            for slider in lab.poles.children[:1] * 7
        ]
        moved = f", slider {median(moves):.0f} ms" if moves else ""
        print(f"{example.title}: new plant {fresh:.0f} ms, recompute {edit:.0f} ms{moved}")
        assert lab.error is None, lab.error


if __name__ == "__main__":
    designs()
    lab_actions()
