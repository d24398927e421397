"""CPU time of realisations, fractions, divisors and bases. Run it as a script."""

import random
import time

import mimolab as ml

draw = random.Random(0)


def dense(rows, columns, scale=1):
    """A full matrix of whole numbers from -9 to 9, or with `scale` 100 of two decimals."""
    top = 10 * scale - 1
    return (
        ml.Matrix([[draw.randint(-top, top) for _ in range(columns)] for _ in range(rows)]) / scale
    )


def polynomial(rows, columns, degree):
    """A full polynomial matrix."""
    return sum(
        (dense(rows, columns) * f"s^{k}" for k in range(1, degree + 1)), dense(rows, columns)
    )


def timed(label, call, *arguments):
    """Print the CPU time of one call, and that of its checks."""
    start = time.process_time()
    result = call(*arguments)
    middle = time.process_time()
    assert result.checks
    times = f"{middle - start:8.3f} s   checks {time.process_time() - middle:6.3f} s"
    print(f"{call.__name__ + ', ' + label:<72}{times}", flush=True)


def main():
    for name, scale in (("whole numbers", 1), ("two decimals", 100)):
        model = ml.StateSpace(dense(40, 40, scale), dense(40, 4, scale), dense(4, 40, scale))
        G = model.transfer_matrix()
        timed(f"4×4 transfer matrix, 40 poles, {name}", ml.minimal_realization, G)
        for call in (ml.minimal_realization, ml.right_mfd, ml.controller_form, ml.doubly_coprime):
            timed(f"4×4 model, 40 states, {name}", call, model)
    lags = [
        f"{draw.randint(1, 9)}/((s+{k + 1})(s+{k + 21})(s+{k + 41})^{k % 2})" for k in range(16)
    ]
    G = ml.Matrix([lags[i : i + 4] for i in range(0, 16, 4)])
    timed("4×4 transfer matrix of lags, 40 poles", ml.minimal_realization, G)
    timed("two 4×4 matrices of degree 3", ml.gcrd, polynomial(4, 4, 3), polynomial(4, 4, 3))
    timed("4×8 of degree 3", ml.kernel_basis, polynomial(4, 8, 3))


if __name__ == "__main__":
    main()
