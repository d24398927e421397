"""Plants: real ones, and small ones that each make a point."""

from .example import Example

QUADRUPLE_TANK = Example(
    "Quadruple tank, minimum phase",
    "Two pumps fill four tanks, and most of each flow goes straight to the tank that it is meant "
    "for. Time is in seconds. After Johansson (2000).",
    "2.6/(62s+1), 1.5/((23s+1)(62s+1)); 1.4/((30s+1)(90s+1)), 2.8/(90s+1)",
)
QUADRUPLE_TANK_NONMINIMUM_PHASE = Example(
    "Quadruple tank, non-minimum phase",
    "The valves now send most of each flow the long way round, and a zero has crossed into the "
    "right half plane. Time is in seconds. After Johansson (2000).",
    "1.5/(63s+1), 2.5/((39s+1)(63s+1)); 2.5/((56s+1)(91s+1)), 1.6/(91s+1)",
)
DISTILLATION_COLUMN = Example(
    "Distillation column",
    "Reflux and boil-up move both product purities in almost the same way, so parting them takes "
    "great effort. Time is in minutes. From Skogestad and Postlethwaite (2005).",
    "87.8/(75s+1), -86.4/(75s+1); 108.2/(75s+1), -109.6/(75s+1)",
)
SPINNING_SATELLITE = Example(
    "Spinning satellite",
    "The spin couples the two axes into one undamped oscillation. "
    "From Skogestad and Postlethwaite (2005).",
    "(s-100)/(s^2+100), 10(s+1)/(s^2+100); -10(s+1)/(s^2+100), (s-100)/(s^2+100)",
)
HIDDEN_ZERO = Example(
    "A zero that no entry has",
    "Every entry is stable and has no zero at all. The matrix has one, in the right half plane.",
    "2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)",
)
SHARED_POLE = Example(
    "Four entries, one pole",
    "The same pole stands in all four entries. How many states does the plant need?",
    "1/(s+2), 1/(s+2); 1/(s+2), 1/(s+2)",
)
POLE_ON_ZERO = Example(
    "A pole and a zero in one place",
    "They act in different directions, so they do not cancel, though the determinant hides both.",
    "(s+2)/(s+1), 0; 1, (s+1)/(s+2)",
)
THREE_POLES = Example(
    "One loop, three poles",
    "The locus of a first course. Find the gain at which two branches cross the axis.",
    "1/(s(s+1)(s+2))",
)
CONDITIONALLY_STABLE = Example(
    "Stable, unstable, stable, unstable",
    "One pair of branches crosses the imaginary axis three times.",
    "(s^2+2s+4)/(s(s+4)(s+6)(s^2+1.4s+1))",
)
TURNING_BRANCH = Example(
    "A branch that turns back",
    "A pole runs along the real axis into the right half plane, stops, and returns. "
    "No single loop can do that.",
    "0.8(s-1)/((s+1)(s+2)), 0.8s/((s+1)(s+2)); -4.8/((s+1)(s+2)), 0.8(s-2)/((s+1)(s+2))",
)
TWO_PATTERNS = Example(
    "Two Butterworth patterns",
    "One branch leaves like k, and two more like the square root of k.",
    "1/(s+1), 1/(s+3); 1/((s+2)(s+4)), 2/((s+2)(s+4))",
)
ILL_POSED_LOOP = Example(
    "A pole that passes through infinity",
    "With this feedthrough, the loop has no solution at one gain.",
    "(2-s)/(s+1)",
)
SAMPLED_PLANT = Example(
    "A sampled plant",
    "In discrete time, the stable poles are those inside the unit circle.",
    "0.5/(z-0.8), 0.2/(z-0.5); 0.1/(z-0.5), 0.4/(z-0.8)",
)
UNREACHABLE_MODE = Example(
    "A mode that no input reaches",
    "Nothing drives the third state, so no feedback can move its eigenvalue.",
    {"A": "0, 1, 0; -2, -3, 1; 0, 0, -4", "B": "0; 1; 0", "C": "1, 0, 1"},
)
FIVE_STATES = Example(
    "Five states, three inputs",
    "The third input adds nothing, until you let it go first. "
    "From Tsay, Shieh and Barnett (1988), Section 2.4.",
    {
        "A": "-1,0,-2,5,-9; 0,-1,4,-8,14; 0,0,1,-4,7; 0,0,0,-1,6; 0,0,0,0,2",
        "B": "4,-3,-2; -1,1,1; -1,3,5; 2,1,4; 1,0,1",
        "C": "1,-1,4,-5,11; 0,1,-1,4,-5",
    },
)
TWO_CHAINS = Example(
    "A long chain and a short one",
    "One input drives three integrators in a row, and the other drives one. "
    "Apply a feedback: the vectors change, and the diagram does not.",
    {
        "A": "0,1,0,0; 0,0,1,0; 0,0,0,0; 1,0,0,-1",
        "B": "0,0; 0,0; 1,0; 0,1",
        "C": "1,0,0,0; 0,0,0,1",
    },
)
ROW_ZEROS = Example(
    "Unstable zeros that can be kept",
    "Each output has an unstable zero of its own. Keeping them, rather than cancelling them, "
    "leaves the loop internally stable. From Tsay, Shieh and Barnett (1988), Example 5.4.",
    "(s-1)(s^2+5s+7)/((s-2)(s+1)^3), -(s-1)/(s+1)^2; -3/(s+1)^3, (s-2)/(s+1)^2",
)
SINGULAR_DECOUPLING_MATRIX = Example(
    "Invertible, yet not by feedback",
    "At first, both outputs feel the inputs in the same proportion, and feedback cannot part them.",
    "1/(s+1), 1/(s+2); 1/(s+3), 1/(s+1)",
)
