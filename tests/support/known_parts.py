"""Systems built from the nine kinds of parts, so that their whole structure is known."""

from dataclasses import dataclass

import mimolab as ml
from mimolab import Matrix

# Part: (own input, own output, driven by its channel's output, added to its channel's input).
WIRING = {
    1: (False, False, False, False),
    2: (False, False, False, True),
    3: (False, False, True, False),
    4: (False, False, True, True),
    5: (False, True, False, False),
    6: (False, True, True, False),
    7: (True, False, False, False),
    8: (True, False, False, True),
}
KINDS = {
    "transmission": (4,),
    "invariant": (1, 2, 3, 4),
    "system": (1, 2, 3, 4, 5, 7),
    "input_decoupling": (1, 2, 5),
    "output_decoupling": (1, 3, 7),
    "input_output_decoupling": (1,),
}


@dataclass(frozen=True)
class Piece:
    """A companion block of one part, beside a channel of so many `integrators`.

    `coefficients` are those of its monic polynomial, lowest first, without the leading 1.
    """

    part: int
    coefficients: tuple[int, ...]
    integrators: int

    @property
    def polynomial(self):
        terms = enumerate([*self.coefficients, 1])
        return Matrix("+".join(f"({c})*s^{k}" for k, c in terms))[0, 0]

    def matrices(self):
        own_input, own_output, driven, added = WIRING[self.part]
        k, r = len(self.coefficients), self.integrators
        n = k + r
        unit = Matrix.identity(n + 2)  # Rows for the states, the channel's input and the own one.
        v = unit[n] + unit[0] * int(added)
        y = unit[k] if r else v
        last = y * int(driven) + unit[n + 1] * int(own_input)
        block = [unit[1:k], last - Matrix([self.coefficients]) @ unit[:k]] if k else []
        channel = [unit[k + 1 : n], v] if r else []
        rows = Matrix.vstack(*block, *channel, y, *[unit[0]] * own_output)
        inputs = slice(n, n + 1 + own_input)
        return rows[:n, :n], rows[:n, inputs], rows[n:, :n], rows[n:, inputs]


def assemble(pieces):
    """The pieces side by side."""
    blocks = zip(*(piece.matrices() for piece in pieces), strict=True)
    return ml.StateSpace(*(Matrix.diagonal(*four) for four in blocks))


def disguise(system, T, U, Y):
    """The same system in other bases for its states, inputs and outputs."""
    A, B, C, D = system.A, system.B, system.C, system.D
    return ml.StateSpace(T.solve(A @ T), T.solve(B @ U), Y @ C @ T, Y @ D @ U)


def scrambler(n, random):
    """A dense matrix of integers with determinant 1."""
    lower, upper = (
        Matrix.of_numbers(
            n,
            n,
            (random.randint(-1, 1) if j < i else int(i == j) for i in range(n) for j in range(n)),
        )
        for _ in range(2)
    )
    return lower @ upper.T


def scrambled(pieces, random):
    """The pieces side by side, in random bases."""
    system = assemble(pieces)
    sizes = (system.order, *system.shape[::-1])
    return disguise(system, *(scrambler(n, random) for n in sizes))


def dimensions(pieces):
    """The dimensions of the nine parts."""
    sizes = [sum(len(p.coefficients) for p in pieces if p.part == k) for k in range(1, 9)]
    return (*sizes, sum(p.integrators for p in pieces))


def zeros(pieces, kind):
    """The monic polynomial of one kind of zero."""
    result = Matrix(1)[0, 0]
    for piece in pieces:
        if piece.part in KINDS[kind]:
            result *= piece.polynomial
    return result


def indices(pieces, visible, hidden):
    """Kernel indices from parts 8 and 7, or co-range indices from parts 6 and 5."""
    degrees = [
        len(p.coefficients) * (p.part == visible) for p in pieces if p.part in (visible, hidden)
    ]
    return tuple(sorted(degrees, reverse=True))


def orders(pieces):
    """The orders of the zeros at infinity."""
    return tuple(sorted((p.integrators for p in pieces if p.integrators), reverse=True))
