"""How CPU time and peak memory grow with the size of a problem.

Each row runs in a fresh process, from its smallest size up, and stops after a slow one.
"""

import random

import mimolab as ml
from tests.benchmarks import measuring

SIDES = 2, 5, 10, 15, 20
STATES = 5, 10, 20, 30, 40, 50
PATIENCE = 4  # Seconds.


def square(n):
    return ml.Matrix(measuring.as_text(measuring.random_coefficients(n, n, 2)))


def wide(n):
    return ml.Matrix(measuring.as_text(measuring.random_coefficients(n // 2, n, 2)))


def monic(n):
    return ml.Matrix.identity(n) * "s^2" + measuring.as_text(measuring.random_coefficients(n, n, 1))


def model(n, outputs=4, inputs=4, decimals=0):
    """A model with full matrices of numbers between -10 and 10."""
    draw, scale = random.Random(0).randint, 10**decimals

    def block(rows, columns):
        top = 10 * scale - 1
        return ml.Matrix([[draw(-top, top) for _ in range(columns)] for _ in range(rows)]) / scale

    return ml.StateSpace(block(n, n), block(n, inputs), block(outputs, n))


def transfer_matrix(n):
    return model(n).transfer_matrix()


def lags(n):
    """Wilkinson's polynomial as a denominator: its roots are very sensitive to rounding."""
    return ml.Matrix("1/(" + "".join(f"(s+{k + 1})" for k in range(n)) + ")")


# Each row has a function, and what makes its arguments for a size.
POLYNOMIAL = {
    "`smith_form`": (ml.smith_form, lambda n: [square(n)]),
    "`hermite_form`": (ml.hermite_form, lambda n: [square(n)]),
    "`popov_form`": (ml.popov_form, lambda n: [square(n)]),
    "`gcrd` of two": (ml.gcrd, lambda n: [square(n), monic(n)]),
    "`kernel_basis`, half as many rows": (ml.kernel_basis, lambda n: [wide(n)]),
    "`latent_structure`, monic": (ml.latent_structure, lambda n: [monic(n)]),
    "`spectral_factors`, monic": (ml.spectral_factors, lambda n: [monic(n), ml.Region.left_of(0)]),
}
SYSTEMS = {
    "`minimal_realization` of G(s)": (ml.minimal_realization, lambda n: [transfer_matrix(n)]),
    "`smith_mcmillan_form`": (ml.smith_mcmillan_form, lambda n: [transfer_matrix(n)]),
    "`right_mfd`": (ml.right_mfd, lambda n: [model(n)]),
    "`doubly_coprime`": (ml.doubly_coprime, lambda n: [model(n)]),
    "`place_poles`": (ml.place_poles, lambda n: [model(n), range(-n, 0)]),
    "`place_poles`, two decimals": (ml.place_poles, lambda n: [model(n, decimals=2), range(-n, 0)]),
    "`observer_compensator`": (ml.observer_compensator, lambda n: [model(n)]),
    "`decouple_by_feedback`": (ml.decouple_by_feedback, lambda n: [model(n), [2, 2]]),
    "`ninefold`": (ml.ninefold, lambda n: [model(n)]),
    "`ninefold`, 3×2": (ml.ninefold, lambda n: [model(n, 3, 2)]),
    "`cancel_zeros`": (ml.cancel_zeros, lambda n: [model(n)]),
    "`move_modes`": (ml.move_modes, lambda n: [model(n)]),
    "`parallel_form`": (ml.parallel_form, lambda n: [model(n)]),
    "`root_locus`": (ml.root_locus, lambda n: [model(n)]),
    "`root_locus`, 1×1": (ml.root_locus, lambda n: [model(n, 1, 1)]),
    "`root_locus` of 1/((s+1)…(s+n))": (ml.root_locus, lambda n: [lags(n)]),
}


def cells(label, sizes):
    function, make = (POLYNOMIAL | SYSTEMS)[label]
    assert function(*make(sizes[0])).checks  # This also pays for imports, off the clock.
    found, seconds = [], 0
    for size in sizes:
        if seconds > PATIENCE:
            found.append("not run")
            continue
        arguments = make(size)
        seconds = measuring.timed(lambda: function(*arguments))[0]  # noqa: B023
        found.append(f"{measuring.duration(seconds)}, {measuring.peak_megabytes():.0f} MB")
    return found


def main():
    for title, labels, sizes, heading in [
        ("Polynomial matrices of degree 2", POLYNOMIAL, SIDES, "{0}×{0}"),
        ("Systems with four inputs and four outputs", SYSTEMS, STATES, "{0} states"),
    ]:
        rows = ([label, *measuring.in_fresh_process(cells, label, sizes)] for label in labels)
        measuring.print_table(title, ["Call", *map(heading.format, sizes)], rows)


if __name__ == "__main__":
    main()
