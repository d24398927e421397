"""CPU seconds for `ninefold` on 30 states. Run `python -m tests.benchmarks.bench_geometry`."""

import random
import time

import mimolab as ml
from tests.support import known_parts as known

STATES = 30


def dense(outputs, inputs, draw):
    """A plant with random integer entries from -9 to 9."""
    shapes = ((STATES, STATES), (STATES, inputs), (outputs, STATES))
    return ml.StateSpace(
        *([[draw.randint(-9, 9) for _ in range(c)] for _ in range(r)] for r, c in shapes)
    )


def plants():
    draw = random.Random(0)
    pieces = [
        known.Piece(k, tuple(draw.randint(-3, 3) for _ in range(3)), int(k > 2))
        for k in range(1, 9)
    ]
    yield "all nine parts, disguised", known.scrambled(pieces, draw)
    for p, m in ((1, 1), (3, 3), (2, 3), (3, 2), (1, 2)):
        yield f"dense, {p}×{m}", dense(p, m, draw)


def main():
    print(f"{'plant':28}{'ninefold':>10}{'and zeros':>11}{'checks':>9}")
    for name, plant in plants():
        assert plant.order == STATES
        start = time.process_time()
        result = ml.ninefold(plant)
        found = time.process_time()
        repr(result)
        shown = time.process_time()
        assert result.checks
        checked = time.process_time()
        print(f"{name:28}{found - start:10.2f}{shown - start:11.2f}{checked - shown:9.2f}")


if __name__ == "__main__":
    main()
