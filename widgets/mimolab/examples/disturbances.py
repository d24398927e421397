"""Plants with a disturbance to hide."""

from .example import Example

_TWO_ZEROS = {
    "A": "0, 1, 0, 0, 0; 0, 0, 1, 0, 0; -2, -4, -3, 0, 0; 0, 0, 0, 0, 1; 2, 0, 0, -3, -4",
    "B": "0, 0; 0, 0; 1, 0; 0, 0; 0, 1",
    "C": "2, 1, 0, 1, 0; 0, 0, 0, -1, 1",
    "D": "0, 0; 0, 0",
}
_SEVEN_STATES = {
    "A": "0, 1, 0, 0, 0, 0, 0; 0, 0, 1, 0, 0, 0, 0; 1, 0, 0, -1, 0, 0, 0; 0, 0, 0, 0, 1, 0, 0; "
    "2, 0, 0, 0, 1, 0, 0; 0, 0, 0, 0, 0, 0, 1; 0, 1, 0, 1, -3, 0, 1",
    "B": "0, 0, 0; 0, 0, 0; 1, 0, 0; 0, 0, 0; 0, 1, 0; 0, 0, 0; 0, 0, 1",
    "C": "2, 2, 1, 1, 0, 0, 0; 0, 0, 0, -2, 1, 2, 0; 0, 0, 0, 0, 0, 1, 0",
    "D": "0, 0, 0; 0, 0, 0; 0, 0, 0",
}
_SEVEN_STATES_E = "1, 1; 0, -1; -2, 0; 0, 0; 0, 0; 0, 0; 0, 0"

SAFE_AND_UNSAFE_ZERO = Example(
    "One safe zero, one unsafe",
    "The zeros are −2 and 1, and the disturbance enters along the first. Cancel each in turn, and "
    "watch the outputs and the states.",
    _TWO_ZEROS,
    {"method": "cancel", "E": "1; -2; 4; 0; 0"},
)
TWO_CARTS = Example(
    "Two carts",
    "A spring and a damper join two carts. The motor drives the first, whose position is the "
    "output, and the wind blows on the second. The states are position and speed of each.",
    {
        "A": "0, 1, 0, 0; -5, -2, 5, 2; 0, 0, 0, 1; 5, 2, -5, -2",
        "B": "0; 1; 0; 0",
        "C": "1, 0, 0, 0",
        "D": "0",
    },
    {"method": "cancel", "E": "0; 0; 0; 1"},
)
UNSAFE_DISTURBANCE = Example(
    "A disturbance along the unsafe zero",
    "This disturbance excites the zero at 1. Drop the demand for stability to see what hiding it "
    "would cost.",
    _TWO_ZEROS,
    {"E": "1; 1; 1; -3; -3"},
)
SEVEN_STATES = Example(
    "Seven states, by cancelling",
    "Example 6.1 of Stoyle and Vardulakis (1981), with their feedback. The −1 in Δ makes the "
    "steady-state gain diagonal.",
    _SEVEN_STATES,
    {
        "method": "cancel",
        "E": _SEVEN_STATES_E,
        "denominator": "s+3, s+3, 0; 0, (s+1)^2, -1; 0, 0, (s+2)^2",
    },
)
SEVEN_STATES_WITH_POLES = Example(
    "Seven states, by pole placement",
    "The same problem from its specification: five poles, and a decoupled steady state.",
    _SEVEN_STATES,
    {"E": _SEVEN_STATES_E, "poles": "-1, -1, -2, -2, -3", "statically": True},
)
IMPROPER_NUMERATOR = Example(
    "A numerator that needs reducing",
    "The numerator of Example 6.2 of Stoyle and Vardulakis (1981). Its degrees promise zeros, but "
    "row operations in step 3 show that there are none, so nothing can be hidden.",
    {**_SEVEN_STATES, "C": "1, 1, 0, 0, 0, 1, 0; 2, 0, 1, -1, 0, 0, 1; 0, -2, 0, -2, 0, 0, 0"},
    {"method": "cancel", "E": "1; 0; 0; 0; 0; 0; 0"},
)
INTERTWINED = Example(
    "Intertwined subspaces",
    "Each output has a subspace in which it moves alone. The two share the directions of the "
    "zeros that belong to neither output.",
    {
        "A": "0, 1, 0, 0; -2, -2, 0, 0; 0, 0, 0, 1; 0, 0, -5, -2",
        "B": "0, 0; 1, 0; 0, 0; 0, 1",
        "C": "2, 1, 1, 0; 1, 0, 2, 1",
        "D": "0, 0; 0, 0",
    },
    {"method": "subspaces", "E": "1; -1; -1; 1"},
)
IRRATIONAL_ZEROS = Example(
    "Irrational zeros",
    "The zeros are ±√2. This disturbance is close to the stable one's direction, and the exact "
    "test still finds the other in it. Cancel the stable zero, and see how little gets through.",
    {"A": "0, 1, 0; 0, 0, 1; -1, -3, -3", "B": "0; 0; 1", "C": "-2, 0, 1", "D": "0"},
    {"E": "1; -1.414; 2"},
)
SPARE_INPUT = Example(
    "A spare input",
    "With the first input alone, the disturbance would excite a zero at 1. The second input moves "
    "that pole without the output noticing.",
    {"A": "0, 1; -2, -3", "B": "0, 1; 1, 0", "C": "-1, 1", "D": "0, 0"},
    {"E": "1; 1"},
)
SAMPLED_DISTURBANCE = Example(
    "In discrete time",
    "The zeros are 1/2 and −2. Only the first is inside the unit circle, so it is the safe one.",
    {
        "A": "0, 1, 0; 0, 0, 1; 0, -0.4, 1.3",
        "B": "0; 0; 1",
        "C": "-1, 1.5, 1",
        "D": "0",
        "discrete": True,
    },
    {"method": "cancel", "E": "4; 2; 1"},
)
