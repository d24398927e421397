"""Steps that several exercises share: comparing coefficients, and placing poles in that way."""

from __future__ import annotations

from ...core.algebra.matrix import Matrix
from ...core.algebra.rational import RationalFunction, variable
from ...core.algebra.roots import Roots
from ...worked.phrase import Phrase
from .builder import Builder
from .dice import is_tidy, require
from .marking import Remark, any_numbers, yes_or_no

_FIXED = "A mode that fails the PBH test stays put. Is there one, and is it among those wanted?"


def compare_coefficients(p: Builder, rows: Matrix, target: Matrix, unknowns: str) -> Matrix | None:
    """The constant Z with Z·rows = target, if there is one. This adds the step that finds it."""
    powers = range(int(max(rows.degree, target.degree, 0)) + 1)
    E, b = (Matrix.hstack(*(M.coefficient(k) for k in powers)) for M in (rows, target))
    p.step(
        "Compare coefficients",
        f"From the lowest power upwards, the equations are $Z·E = b$, where $Z$ lists {unknowns}.",
        {"E": E, "b": b},
    )
    return E.solve_left(b) if Matrix.vstack(E, b).rank() == E.rank() else None


def place_by_coefficients(
    p: Builder, A: Matrix, B: Matrix, wanted: RationalFunction, name: str = "F", hard: bool = False
) -> None:
    """The steps and the answer for one input, or with the name L for one output, by duality.

    A `hard` problem asks first whether it can be done.
    """
    n, v, dual = A.shape[0], variable(wanted.variable), name == "L"
    loop, unit = "A − LC" if dual else "A + BF", Matrix.identity(n)

    def polynomial(row: Matrix) -> RationalFunction:
        return (unit * v - A + B @ row * (1 if dual else -1)).det()

    free = polynomial(Matrix.zeros(1, n))
    rows = Matrix([[polynomial(unit[i]) - free] for i in range(n)])
    p.step(
        "Expand the determinant",
        f"The characteristic polynomial of ${loop}$ is ${{free}} + {name}{'^T ' * dual}·φ$. It "
        "must be {wanted}.",
        {"φ": rows},
        free=free,
        wanted=wanted,
    )
    row = compare_coefficients(p, rows, Matrix(wanted - free), f"the entries of ${name}$")
    require(row is not None or hard, row is None or is_tidy(row * 60, 2400, zeros=n - 1))

    def judge(given: Matrix) -> Remark:
        given = given.T if dual else given
        if (found := polynomial(given)) == wanted:
            return None
        if polynomial(-given) == wanted:
            return f"Its sign is wrong: the matrix of the loop is ${loop}$."
        text = f"It gives ${loop}$ the polynomial {{found}}, and not {{wanted}}."
        return Phrase(text, found=found, wanted=wanted)

    gain = Matrix.zeros(1, n) if row is None else row
    gain = gain.T if dual else gain
    if row is None:
        fixed = Roots(free.num // (rows / free).den, v.variable)
        text = "The equations contradict each other: no gain moves the mode at {fixed}."
        p.step("No solution", text, fixed=fixed)
    else:
        p.step("Solve", "These linear equations give the gain.", {name: gain})
    p.unique = (rows / free).den.degree() == n
    if hard:
        p.answer(possible=yes_or_no(row is not None, _FIXED))
    p.if_so(**{name: any_numbers(gain, judge)})
