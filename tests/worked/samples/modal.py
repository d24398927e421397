"""Modal control, reduced models, decompositions and networks."""

import mimolab as ml

X = ml.StateSpace("-1, 1, 0; 0, 2, 1; 0, 0, -4", "0, 1; 1, 0; 1, 1", "1, 0, 1; 0, 1, 0")
STUCK = ml.StateSpace("-1, 0; 0, 2", "1; 0")
G = "(s+3)/((s+1)(s+2))"

RESULTS = {
    "move_modes": lambda: ml.move_modes(X),
    "move_modes, with vectors": lambda: ml.move_modes(X, [2, -1], [-2, -3], "1, 0; 1, 1"),
    "move_modes, rounded": lambda: ml.move_modes("1/(s^2 - 2)"),
    "move_modes, none": lambda: ml.move_modes(STUCK),
    "reduce_model": lambda: ml.reduce_model("1/((s+1)(s+30))"),
    "reduce_model, rounded": lambda: ml.reduce_model("1/(s(s^2 + 9s + 2))"),
    "reduce_model, none": lambda: ml.reduce_model("1/(s(s+3))", [-3]),
    "parallel_form": lambda: ml.parallel_form(X),
    "parallel_form, rounded": lambda: ml.parallel_form("1/(s^2 - 2)", side="left"),
    "semi_cascade_form": lambda: ml.semi_cascade_form(X),
    "cascade_form": lambda: ml.cascade_form(G, [-2], [-3]),
    "cascade_form, none": lambda: ml.cascade_form("(s+3)/(s+1), 0; 0, (s+4)/(s+2)", [-1], [-4]),
    "netlist": lambda: ml.netlist(G),
}
EXCEPTIONS = {"CascadeForm._failure.wish.poles": "It is the request."}
