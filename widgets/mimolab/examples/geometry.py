"""Models whose subspaces each make a point."""

from .example import Example


def _diagonal_but(diagonal: list[int], ones: list[tuple[int, int]]) -> str:
    """A matrix as text, from its diagonal and the places of its ones, counted from 1."""
    places = range(1, len(diagonal) + 1)
    rows = ([diagonal[i - 1] if i == j else int((i, j) in ones) for j in places] for i in places)
    return "; ".join(", ".join(map(str, row)) for row in rows)


_CHAIN = {"A": "0, 1, 0; 0, 0, 1; 0, 0, 0", "B": "0; 0; 1"}

NINE_PARTS = Example(
    "All nine parts",
    "State i spans part i, and has −i on the diagonal. Light each kind of zero in turn, and see "
    "which parts it takes.",
    {
        "A": _diagonal_but(
            [-1, -2, -3, -4, -5, -6, -7, -8, -9],
            [(3, 9), (4, 9), (6, 9), (7, 8), (9, 2), (9, 4), (9, 8)],
        ),
        "B": "0, 0; 0, 0; 0, 0; 0, 0; 0, 0; 0, 0; 0, 0; 1, 0; 0, 1",
        "C": "0, 0, 0, 0, 1, 1, 0, 0, 0; 0, 0, 0, 0, 0, 0, 0, 0, 1",
    },
)
FOUR_ZEROS = Example(
    "Four zeros, for four reasons",
    "The system matrix loses rank at four points, and the transfer function has only one zero. "
    "What are the other three?",
    {
        "A": _diagonal_but([-1, -2, -3, -4, 0], [(3, 5), (4, 5), (5, 2), (5, 4)]),
        "B": "0; 0; 0; 0; 1",
        "C": "0, 0, 0, 0, 1",
    },
)
CANCELLED_ZERO = Example(
    "A zero that cancels a pole",
    "The model has two invariant zeros, and its transfer function has one. From Antsaklis (1980).",
    {"A": "0, 1, 0; 0, 0, 1; 0, -6, -5", "B": "0; 0; 1", "C": "2, 3, 1"},
)
SYSTEM_ZERO_ONLY = Example(
    "A hidden mode that is no invariant zero",
    "No output shows the mode at 2, yet the system matrix keeps its rank there, because the second "
    "input can steer it.",
    {"A": "-1, 0; 0, 2", "B": "1, 0; 0, 1", "C": "1, 0"},
)
RANK_ONE_PLANT = Example(
    "Two by two, of rank one",
    "It has a kernel and a co-range. Its poles are shared out among the zero, the zero at infinity "
    "and both kinds of indices.",
    "(s-2)/(s+1)^2, (s-2)/((s+1)^2(s+3)); (s-2)/((s+1)^2(s+4)), (s-2)/((s+1)^2(s+3)(s+4))",
)
PHANTOM_ZEROS = Example(
    "No zeros, whatever rounding says",
    "The entries differ by four orders of magnitude, and floating point can find two huge zeros "
    "here. There are none: all three are at infinity.",
    {"A": "0, 1, 0; 0, 0, 10000; 0, -1, -1000", "B": "0; 0; 1000", "C": "1, 0, 0"},
)
SILENT_SPIRAL = Example(
    "A spiral that the output never sees",
    "Three integrators in a row, and an output that mixes all three. The right input keeps the "
    "state turning in a plane.",
    {**_CHAIN, "C": "4, 1/2, 1"},
)
SILENT_LINE = Example(
    "From space to a plane to a line",
    "The output is zero on a plane, but the input can hold it there on only one line of it.",
    {**_CHAIN, "C": "2, 1, 0"},
)
SILENT_RUNAWAY = Example(
    "Quiet outside, runaway inside",
    "Holding the output at zero lets the state run away. Try to stop that with a friend.",
    {"A": "0, 1; -2, -3", "B": "0; 1", "C": "-1, 1"},
)
SPARE_INPUT = Example(
    "An input to spare",
    "One input holds the output at zero, and the other is free to steer. So R* is a line inside "
    "the plane V*, and a friend can move its pole.",
    {"A": "1, 0, 1; 0, -1, 1; 1, 1, 0", "B": "1, 0; 0, 0; 0, 1", "C": "0, 0, 1"},
)
