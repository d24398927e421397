"""mimolab beside SymPy, Sage and python-control, on the same inputs in one process.

A contender converts an input, off the clock, and returns the call to time and a function that
reads the answer from its result. Every run gets a fresh input, and the answers must agree.
Each contender imports its own library, so that its peak memory can be taken alone.
"""

import math
import platform
from functools import partial
from importlib.metadata import version
from statistics import median

from tests.benchmarks import measuring

PLANTS = [  # Numerator and denominator, highest power first.
    ([1], [1, 3, 2, 0]),
    ([1, 1], [1, 0, 2]),
    ([1, 3], [1, 7, 14, 8, 0]),
    ([1, 2, 4], [1, 11.4, 39, 43.6, 24, 0]),
    ([1, 8, 7], [1, 21, 178, 795, 2089, 3504, 3852, 2160, 0]),
]


def monic(coefficients):
    return [str(c / coefficients[-1]) for c in coefficients]


def mimolab_form(name, table):
    import mimolab as ml

    P = ml.Matrix(measuring.as_text(table))

    def answer(result):
        assert result.left @ P @ result.right == result.form and result.steps
        return [monic(p.coeffs()) for row in result.form.nums for p in row]

    return partial(getattr(ml, name), P), answer


def sage_form(name, table):
    import sage.all__sagemath_flint  # noqa: F401
    from sage.all__sagemath_modules import QQ, matrix

    P = matrix(QQ["s"], [[QQ["s"](p) for p in row] for row in table])
    call = partial(getattr(P, name), transformation=True)
    return call, lambda result: [monic(p.list()) for p in result[0].list()]


def sympy_form(name, table):
    from sympy import QQ, Symbol
    from sympy.polys.matrices import DomainMatrix
    from sympy.polys.matrices.normalforms import smith_normal_decomp

    ring = QQ[Symbol("s")]
    rows = [[ring.ring.from_list(p[::-1]) for p in row] for row in table]
    call = partial(smith_normal_decomp, DomainMatrix(rows, (len(rows), len(rows)), ring))
    return call, lambda result: [monic(p.to_dense()[::-1]) for p in result[0].to_list_flat()]


def mimolab_locus(plant, gains=None):
    import mimolab as ml

    top, bottom = (measuring.as_text([[p[::-1]]])[0][0] for p in plant)
    call = partial(ml.root_locus, ml.Matrix(f"({top})/({bottom})"))
    return call, lambda locus: sorted(abs(locus.branches[-1]))


def control_locus(plant, gains):
    import control

    call = partial(control.root_locus_map, control.tf(*plant), gains)
    return call, lambda locus: sorted(abs(locus.loci[-1]))


def agree(first, second):
    pairs = zip(first, second, strict=True)
    return all(
        a == b or (isinstance(a, float) and math.isclose(a, b, rel_tol=1e-6)) for a, b in pairs
    )


def duel(ours, theirs, case):
    """The median time of each on one input. They take turns, each for five runs or 0.5 s."""
    times, answers = {ours: [], theirs: []}, {}
    for contender in [ours, theirs] * 5:
        if sum(times[contender]) < 0.5:
            call, answer = contender(*case)
            seconds, result = measuring.timed(call)
            times[contender].append(seconds)
            if contender not in answers:
                answers[contender] = answer(result)
    assert agree(*answers.values()), case
    return median(times[ours]), median(times[theirs])


def peak_of(contender, case):
    contender(*case)[0]()
    return measuring.peak_megabytes()


def row(work, peer, target, ours, theirs, cases):
    times = [duel(ours, theirs, case) for case in cases]
    ratios = [slow / fast for fast, slow in times]
    peaks = (measuring.in_fresh_process(peak_of, side, cases[0]) for side in (ours, theirs))
    ratio, least, most = (
        f"{r:.{int(r < 20)}f}" for r in (median(ratios), min(ratios), max(ratios))
    )
    return (
        work,
        peer,
        *(measuring.duration(median(side)) for side in zip(*times, strict=True)),
        f"**{ratio}** ({least} to {most})",
        f"{target}, {'met' if median(ratios) >= target else 'MISSED'}",
        " / ".join(f"{peak:.0f}" for peak in peaks),
    )


def rows():
    for form, size, degree, peer, target in [
        ("Smith", 3, 2, "SymPy", 1),
        ("Smith", 3, 2, "Sage", 1),
        ("Smith", 8, 3, "SymPy", 100),
        ("Smith", 8, 3, "Sage", 30),
        ("Hermite", 8, 3, "Sage", 3),
        ("Popov", 8, 3, "Sage", 1),
    ]:
        tables = (measuring.random_coefficients(size, size, degree, seed) for seed in range(7))
        cases = [(f"{form.lower()}_form", table) for table in tables]
        work, theirs = (
            f"{form}, {size}×{size}, degree {degree}",
            {"SymPy": sympy_form, "Sage": sage_form},
        )
        yield row(work, peer, target, mimolab_form, theirs[peer], cases)
    cases = [(plant, mimolab_locus(plant)[0]().gains) for plant in PLANTS]
    yield row("Root locus, order 2 to 8", "python-control", 1, mimolab_locus, control_locus, cases)


def main():
    header = (
        "Work",
        "Peer",
        "mimolab",
        "Peer's time",
        "Ratio (range)",
        "Target",
        "Peak MB, ours / peer's",
    )
    measuring.print_table("Beside other programs", header, rows())
    packages = "python-flint", "numpy", "sympy", "passagemath-modules", "control"
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    print(f"\nPython {platform.python_version()}, {versions}.")


if __name__ == "__main__":
    main()
