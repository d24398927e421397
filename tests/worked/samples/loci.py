"""Root loci."""

import mimolab as ml

RESULTS = {
    "parameter_locus, a narrow range": lambda: ml.parameter_locus("1/(z-a)", "a", (-3, 3)),
    "root_locus, lead": lambda: ml.root_locus("1/(s(s-1))", "(s+2)/(s+8)"),
    "root_locus, negative": lambda: ml.root_locus("(s^2+2s+5)/((s+1)(s+2)(s+3))", negative=True),
    "root_locus, dynamic and ill-posed": lambda: ml.root_locus(
        "(2-z)/(z-0.5); 1/z", "z/(z-1), 1/(z+0.5)"
    ),
    "parameter_locus": lambda: ml.parameter_locus("4/(s(s+1)(s+a))", "a", (0, 5)),
    "parameter_locus, through infinity": lambda: ml.parameter_locus(
        "1/(Ts+1), 0; 0, 1/(s+2)", "T", (-1, 2), "1, 0; 0, (s+1)/s"
    ),
}
EXCEPTIONS = {}
