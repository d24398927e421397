"""Plants for modal control, model reduction and cascades."""

from .example import Example

TWO_UNSTABLE_MODES = Example(
    "Two unstable modes of five",
    "Feedback from two combinations of the states cures the plant, and leaves the triple mode at "
    "−1 alone. From Tsay, Shieh and Barnett (1988), Examples 5.1 and 6.2.",
    {
        "A": "2.2, 1.6, 4, 3, 1; -6.4, -4.2, -8, -6, -2; -1.6, -0.8, -3, -2, -1; "
        "3.2, 1.6, 4, 3, 2; 9.6, 4.8, 12, 6, 2",
        "B": "-2, 1, 0; -1, -2, -5; 3, -1, 1; -2, 3, 4; 1, -2, -3",
        "C": "3.6, 3.8, 5, 4, 0; 5.4, 2.2, 5, 3, -1",
    },
)
BALANCED_POLE = Example(
    "A pole on a damped cart",
    "The states are the cart's speed, the pole's angle and its rate. One mode falls over, and the "
    "other two are well behaved. All three are irrational.",
    {"A": "-1, -1, 0; 0, 0, 1; 1, 11, 0", "B": "1; 0; -1", "C": "1, 0, 0; 0, 1, 0"},
)
SLOW_AND_FAST_MODES = Example(
    "Three slow modes and two fast",
    "The mean of the eigenvalues falls in the gap between the groups. From Tsay, Shieh and "
    "Barnett (1988), Example 6.1.",
    {
        "A": "0.5, -3, 10.5, -21.5, 39; 0.5, -2, -3.5, 6.5, -5; -1, 2, -9, 17, -30; "
        "-0.5, 1, -2.5, 4.5, -25; 0, 0, 0, 0, -8",
        "B": "-2, 1, 0; 1, -2, -3; 1, 1, 3; 2, 1, 4; 1, 0, 1",
        "C": "10, -15, 41, -65, 131; 5, -2, 10, -2, 6",
    },
)
HEATED_ROD = Example(
    "A heated rod",
    "Heat flows along six segments, from the temperatures held at the two ends. The outputs are "
    "segments 2 and 4. How few modes will do?",
    {
        "A": "-2, 1, 0, 0, 0, 0; 1, -2, 1, 0, 0, 0; 0, 1, -2, 1, 0, 0; "
        "0, 0, 1, -2, 1, 0; 0, 0, 0, 1, -2, 1; 0, 0, 0, 0, 1, -2",
        "B": "1, 0; 0, 0; 0, 0; 0, 0; 0, 0; 0, 1",
        "C": "0, 1, 0, 0, 0, 0; 0, 0, 0, 1, 0, 0",
    },
)
FAINT_SLOW_MODE = Example(
    "Slow, but not dominant",
    "A zero almost cancels the slow pole, so the mode that is kept is the one that matters least.",
    "10(s+1.01)/((s+1)(s+10))",
)
SAMPLED_LAGS = Example(
    "Sampled lags",
    "In discrete time the fast modes are those near the origin, so the threshold is a circle.",
    "0.1/(z-0.9) + 0.4/(z-0.2), 0.1/((z-0.9)(z+0.1)); 0.2/(z-0.8), 0.5/(z-0.2)",
)
TWO_PORT_NETWORK = Example(
    "A two-port of order four",
    "The first section takes the fast pair and both zeros. From Tsay, Shieh and Barnett (1988), "
    "Example 6.3.",
    {
        "A": "0, 1, 0, 0; -8.75, -11.8, 10, 1.8; 0, 0, 0, 1; -2.05, -2.05, -9.2, -10.2",
        "B": "0, 0; 1, 0; 0, 0; 0, 1",
        "C": "55, 1, 50, 5; 10, 0, 10, 1",
    },
    {"poles": "-10 ± j", "zeros": "-5, -10"},
)
SEPARATE_CHANNELS = Example(
    "A zero in the wrong channel",
    "The pole at −1 and the zero at −4 lie in different channels. Try the zero at −3 instead, or "
    "couple the channels with 1/(s+2) at the top right.",
    "(s+3)/(s+1), 0; 0, (s+4)/(s+2)",
    {"poles": "-1", "zeros": "-4"},
)
BUTTERWORTH_FILTER = Example(
    "A Butterworth filter",
    "The flattest low-pass filter of order five, with its coefficients to four digits. It is built "
    "as one section of first order and two of second.",
    "1/(s^5 + 3.236s^4 + 5.236s^3 + 5.236s^2 + 3.236s + 1)",
)
