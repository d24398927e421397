"""Plants for state feedback, compensators and model matching, each with a request."""

from .example import Example
from .plants import TWO_CHAINS

CART_AND_PENDULUM = Example(
    "A pendulum on a cart",
    "One force moves a cart of 1 kg and balances 0.1 kg on a rod of 1 m. The outputs are the "
    "position and the angle. The cart must first back away from where it is sent.",
    {"A": "0,1,0,0; 0,0,-1,0; 0,0,0,1; 0,0,11,0", "B": "0; 1; 0; -1", "C": "1,0,0,0; 0,0,1,0"},
    {"poles": "-1 ± j, -3, -4"},
)
FORBIDDEN_JORDAN_FORM = Example(
    "The right poles, the wrong Jordan form",
    "Four poles at -2 can be had, but not as two chains of two. Move one factor across, to "
    "(s+2)^3 and s+2, and compare the diagrams.",
    TWO_CHAINS.source,
    {"aim": "polynomials", "polynomials": "(s+2)^2, (s+2)^2"},
)
WHOLE_DENOMINATOR = Example(
    "A whole denominator",
    "The third input is a combination of the others, so its column has degree 0. "
    "From Tsay, Shieh and Barnett (1988), Example 5.1, where F has the other sign.",
    {
        "A": "2.2,1.6,4,3,1; -6.4,-4.2,-8,-6,-2; -1.6,-0.8,-3,-2,-1; 3.2,1.6,4,3,2; 9.6,4.8,12,6,2",
        "B": "-2,1,0; -1,-2,-5; 3,-1,1; -2,3,4; 1,-2,-3",
        "C": "3.6,3.8,5,4,0; 5.4,2.2,5,3,-1",
        "D": "0,0,0; 0,0,0",
    },
    {
        "aim": "denominator",
        "denominator": "s^3+6s^2+22s+30, -s^2-7s-12, 0; -10s-22, s^2+7s+12, 0; 0, 0, 1",
    },
)
DEADBEAT = Example(
    "Deadbeat control",
    "With every pole at z = 0, the loop settles exactly. The highest degree of an invariant "
    "polynomial is the number of samples that it takes, and the indices set a limit to it.",
    "(z+1)/(z-1)^2, 1/(z-0.5); 0, 1/(z-0.5)",
    {"aim": "polynomials", "polynomials": "z^2, z"},
)

THREE_INTEGRATORS = Example(
    "Three integrators",
    "The plant has three poles, and a compensator with one state adds a fourth. Put all four "
    "where you like, and then try five, or only three. From Antsaklis (1980).",
    "(s+1)/s^2, 0; 0, 1/s",
    {"poles": "-2 ± j, -3, -4"},
)
FREE_PARAMETER = Example(
    "All stabilising compensators",
    "Type any stable K: the loop stays stable. Try 0, then a constant, then an unstable one.",
    "1/(s-1), 1/(s-1); 0, 1/s",
    {"method": "parameter", "K": "3/(s+5), 0; 0, -2/(s+5)"},
)
CHOSEN_DENOMINATOR = Example(
    "A Diophantine equation",
    "Every Δ can be reached, but only one of high enough degree gives a proper compensator. "
    "Make the cube a square.",
    THREE_INTEGRATORS.source,
    {"method": "equation", "denominator": "(s+3)^3, 0; 0, s+2"},
)
OBSERVED_INTEGRATORS = Example(
    "State feedback without the state",
    "Move the poles of the observer: they show in the plane, and never in the responses. "
    "From Antsaklis (1980).",
    THREE_INTEGRATORS.source,
    {"method": "observer", "feedback_poles": "-1 ± j, -1", "observer_poles": "-3, -5"},
)
CROSSED_GAINS = Example(
    "A gain to tune by hand",
    "The two entries off the diagonal act only through their product. Can you reach the poles "
    "-2, -3 and -4? From Antsaklis (1980).",
    THREE_INTEGRATORS.source,
    {"method": "gain", "H": "2, 1; -1, 1"},
)
POLES_LEFT_OVER = Example(
    "Three poles placed, one left over",
    "Two inputs and two outputs place three poles. Ask for -4 ± 4j, -8 and watch the fourth.",
    "1/(s(s+6)), 1/(s+4); 0, 1/(s-1)",
    {"method": "static", "placed": "-1 ± j, -2"},
)
UNSTABLE_COMPENSATOR = Example(
    "Only an unstable compensator will do",
    "An unstable pole lies between the zeros at 1 and at infinity. Whatever stable poles you ask "
    "for, the compensator has an unstable one.",
    "(s-1)/(s(s-2))",
    {"poles": "-1, -2, -3"},
)

FIRST_ORDER_INVERSE = Example(
    "Three poles, undone by one",
    "A spare input lets the inverse be smaller than the plant. Its one pole is the plant's zero. "
    "From Antsaklis (1980).",
    "(s+1)/s^2, (s+1)(s^2+1)/s^3",
)
SMALL_OR_STABLE = Example(
    "Small, or stable",
    "The plant has no zeros, and yet its smallest inverse is unstable. Insist on a stable one.",
    "1/s^2, (s^3-s^2+1)/s^3",
)
DELAYED_INVERSE = Example(
    "Reading the input from the output",
    "Each output answers after one sample, but at first both say the same. How many delays does "
    "it take to recover both inputs?",
    "1/z, 1/z; 1/z, 1/(z-0.5)",
    {"side": "left", "delays": 1},
)
KEPT_ZERO = Example(
    "A model that keeps the zero",
    "This model shares the plant's zero at 1, in the same direction, so nothing has to cancel it.",
    "2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)",
    {"aim": "match", "model": "1/(s+1), 0; s/(s+1)^2, (1-s)/(s+1)^2"},
)
