"""How varied and how quick the exercises are: `python tests/benchmarks/bench_exercises.py`."""

import time

import mimolab as ml
from mimolab.classroom.exercises import KINDS

SEEDS = 200


def measure(kind, level):
    """The number of different problems, and the longest time to make and solve one, in ms."""
    problems, longest = set(), 0.0
    for seed in range(SEEDS):
        start = time.process_time()
        problem = ml.exercise(kind, level, seed)
        assert problem.solution.checks
        longest = max(longest, time.process_time() - start)
        problems.add(repr(problem))
    return len(problems), longest * 1000


if __name__ == "__main__":
    print(f"Different problems among {SEEDS} seeds (and the slowest), at levels 1, 2 and 3")
    for kind in KINDS:
        cells = ("{:4} ({:3.0f} ms)".format(*measure(kind, level)) for level in (1, 2, 3))
        print(f"{kind:20}", *cells)
