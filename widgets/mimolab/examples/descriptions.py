"""Pairs with common divisors, matrices with kernels, and systems in several descriptions."""

from .example import Example

SHARED_DIVISOR = Example(
    "A divisor on each side",
    "These two have a common right divisor and a common left one, and the two differ. "
    "From Antsaklis (1980).",
    "s(s+2), 0; 0, (s+1)^2",
    {"count": 2, "P2": "(s+1)(s+2), s+1; 0, s(s+1)"},
)
SAME_DETERMINANT = Example(
    "Equal determinants, yet coprime",
    "Both lose rank at 0 and at −1, but never in the same direction. From Antsaklis (1980).",
    "s, 0; 0, s+1",
    {"count": 2, "P2": "s+1, 1; 0, s", "task": "tests"},
)
ONE_SIDED = Example(
    "Coprime on the left only",
    "Change the side, and the verdict changes. From Antsaklis (1980).",
    "s(s+2), 0; 0, s+1",
    {"count": 2, "P2": "(s+1)(s+2), 1; 0, s", "task": "tests"},
)
TWO_POLYNOMIALS = Example(
    "Two polynomials",
    "For 1×1 matrices the reduction is Euclid’s algorithm.",
    "s^3-s",
    {"count": 2, "P2": "s^2+3s+2"},
)
THREE_MATRICES = Example(
    "Three that are coprime only together",
    "Each two of these share a divisor, and all three share none. Take the last one away.",
    "s(s+1), 0; 0, 1",
    {"count": 3, "P2": "s(s+2), 1; 0, 1", "P3": "(s+1)(s+2), s; 0, 1"},
)
COMPLEX_DROP = Example(
    "A shared oscillation",
    "The rank drops at ±j. The direction is a polynomial, to be evaluated at each root.",
    "s, 1; -1, s",
    {"count": 2, "P2": "s^2+1, 0", "task": "tests"},
)
LONG_DIVISION = Example(
    "Long division",
    "Dividing by sI − A leaves the value of the polynomial at A. Compare the two sides.",
    "s^2, s; 0, s^2+1",
    {"count": 2, "P2": "s-1, -2; 0, s-3", "task": "divide"},
)

THREE_POLYNOMIALS = Example(
    "One equation, three unknowns",
    "The first basis found is prime, but one of its degrees is too high. From Antsaklis (1980).",
    "s(s+1), s+1, s^3",
)
BASIS_TO_MEND = Example(
    "Mend a basis",
    "The columns of K are a basis of the kernel, but a poor one. Change them until every line "
    "has a tick.",
    "s(s+1), s+1, s^3",
    {"own": True, "K": "0, -s; -s^3, s^2; s+1, 0"},
)
FRACTION_AS_KERNEL = Example(
    "A fraction is a kernel",
    "This is [G, −I]. A minimal basis of its kernel is [D; N] for a coprime fraction of G. "
    "From Antsaklis (1980).",
    "(s+1)/s^2, (s+1)(s^2+1)/s^3, -1",
)
PENCIL_KERNEL = Example(
    "The kernel of [sI − A, B]",
    "Its minimal indices are the Kronecker indices of the pair (A, B).",
    "s, -1, 0, 0, 0, 0; 0, s, -1, 0, 0, 0; 0, 0, s, 0, 1, 0; -1, 0, 0, s+1, 0, 1",
)
WASTEFUL_BASIS = Example(
    "A wasteful basis",
    "These two columns become dependent at one point. See what is left once that is divided out.",
    "s^3-s, s^2; s^2, 0; -s(s+1), -s-1",
    {"space": "image"},
)

COUPLED_EQUATIONS = Example(
    "Two coupled equations",
    "How many initial conditions do these equations need, and what could the states be? "
    "From Antsaklis (1980).",
    "y1'' + y1 + y2 = u2' + u1\ny1' + y2' + 2y2 = u2'",
)
FIVE_POLES_THREE_STATES = Example(
    "Five poles in sight, three states",
    "Each column over its own denominator gives order 5. A common divisor takes two away. "
    "From Antsaklis (1980).",
    "(s^2+s+1)/s^2, (s+1)/s^3",
    {"view": "least"},
)
TWIN_PENDULUMS = Example(
    "Two pendulums on one cart",
    "Equal pendulums feel the cart’s acceleration alike, so it cannot act on their difference. "
    "Change the length of one of them.",
    "y1'' - y1 = -u\ny2'' - y2 = -u",
    {"view": "least"},
)
UNSEEN_MODE = Example(
    "A mode that no output shows",
    "The canonical fraction keeps the mode at −2, and the coprime one drops it. "
    "From Antsaklis (1980).",
    {"A": "0, 1, 0; 0, 0, 1; 0, -6, -5", "B": "0; 0; 1", "C": "2, 3, 1"},
    {"view": "characteristic"},
)
ONE_TRANSFER_FUNCTION = Example(
    "One transfer function, two systems",
    "Both have the transfer function 1/(s + 1), yet the first hides a mode. Can you give the "
    "second that mode too?",
    "y'' + 3y' + 2y = u' + 2u",
    {"view": "equivalence", "other": "y' + y = u"},
)
STATES_IN_DISGUISE = Example(
    "An equation and a model",
    "Is this model just the equation with a choice of state? Change an entry, and see which test "
    "fails first.",
    "y'' + 3y' + 2y = u' + 3u",
    {"view": "equivalence", "other": {"A": "-1, 0; 0, -2", "B": "1; 1", "C": "2, -1"}},
)
DIFFERENCE_EQUATIONS = Example(
    "Difference equations",
    "In discrete time, z moves a signal one step on.",
    "y1[k+2] = 0.5y1[k] + y2[k] + u1[k]\ny2[k+1] = -0.2y2[k] + u1[k] + u2[k]",
    {"view": "observer"},
)
