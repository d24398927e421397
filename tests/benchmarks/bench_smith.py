"""Time `smith_form`, with transforms and steps, beside SymPy's `smith_normal_decomp`.

Run `python tests/benchmarks/bench_smith.py [MATRICES]`. Times are CPU times. Both programs get
the same random 8×8 matrices of degree 3, converted beforehand, and must give the same form.
"""

import random
import sys
import time
from statistics import median

import sympy as sp
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.normalforms import smith_normal_decomp

import mimolab as ml

SIZE, DEGREE, LARGEST, REPEATS = 8, 3, 5, 5
s = sp.Symbol("s")


def random_matrix(seed):
    draw = random.Random(seed).randint
    return sp.Matrix(
        SIZE, SIZE, lambda *_: sum(draw(-LARGEST, LARGEST) * s**k for k in range(DEGREE + 1))
    )


def timed(function, argument):
    start = time.process_time()
    result = function(argument)
    return time.process_time() - start, result


def main(count=5):
    print(f"SymPy {sp.__version__}, ground types {sp.external.gmpy.GROUND_TYPES}")
    print("seed  steps  mimolab (ms)  SymPy (ms)  ratio")
    ratios = []
    for seed in range(count):
        P = random_matrix(seed)
        runs = [timed(ml.smith_form, ml.Matrix(P)) for _ in range(REPEATS)]
        ours, result = median(seconds for seconds, _ in runs), runs[0][1]
        theirs, (form, _, _) = timed(
            smith_normal_decomp, DomainMatrix.from_Matrix(P).convert_to(sp.QQ[s])
        )
        assert list(result.invariant_polynomials) == [p.monic().as_expr() for p in form.diagonal()]
        assert result.left @ result.matrix @ result.right == result.form
        ratios.append(theirs / ours)
        row = f"{seed:4} {len(result.steps):6} {ours * 1e3:13.1f} {theirs * 1e3:11.0f}"
        print(f"{row} {ratios[-1]:6.0f}")
    print(f"median ratio {median(ratios):.0f}, least {min(ratios):.0f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
