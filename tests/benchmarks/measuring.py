"""What the benchmarks share: inputs, a clock, peak memory and Markdown tables.

It imports no library that is measured, so a fresh process holds only what its own work needs.
"""

import gc
import multiprocessing
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor


def random_coefficients(rows, columns, degree, seed=0):
    """A table of polynomials, each a list of whole numbers from -5 to 5, lowest power first."""
    draw = random.Random(seed).randint
    return [[[draw(-5, 5) for _ in range(degree + 1)] for _ in range(columns)] for _ in range(rows)]


def as_text(table):
    """Such a table as mimolab reads it."""
    return [[" + ".join(f"({c})s^{k}" for k, c in enumerate(p)) for p in row] for row in table]


def timed(call):
    """The CPU seconds of a call, and its result. Garbage made earlier is not charged to it."""
    gc.collect()
    gc.freeze()
    start = time.process_time()
    result = call()
    return time.process_time() - start, result


def peak_megabytes():
    """The most resident memory that this process has held."""
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def in_fresh_process(function, *arguments):
    """Call a function in a process that inherits neither imports nor a record of peak memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(function, *arguments).result()


def duration(seconds):
    """A time, to about two digits."""
    if seconds >= 0.9995:
        return f"{seconds:.1f} s"
    return f"{seconds * 1e3:.{int(seconds < 0.01)}f} ms"


def print_table(title, header, rows):
    """Print Markdown, each row as soon as it is ready."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
