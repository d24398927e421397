"""State feedback, output feedback, compensators and model matching."""

import mimolab as ml

CHAINS = ml.StateSpace("0, 1, 0; 0, 0, 0; 0, 0, 0", "0, 0; 1, 0; 0, 1", "1, 1, 0; 0, 0, 1")
STUCK = ml.StateSpace("0, 1, 0; 0, 0, 1; 0, 0, 3", "0; 1; 0", "1, 0, 0")
PAIR = "1/s, 0; 0, 1/s"

RESULTS = {
    "place_poles": lambda: ml.place_poles(STUCK, [-1, -2]),
    "place_poles, left": lambda: ml.place_poles(CHAINS, side="left"),
    "place_poles, refused": lambda: ml.place_poles(STUCK, [-1, -2, -3]),
    "assign_denominator": lambda: ml.assign_denominator(PAIR, "s+1, 3; 0, 2s+4"),
    "assign_denominator, refused": lambda: ml.assign_denominator(PAIR, "s, s; s, s+1"),
    "assign_invariant_polynomials": lambda: ml.assign_invariant_polynomials(CHAINS, ["(s+1)^3"]),
    "assign_invariant_polynomials, refused": lambda: ml.assign_invariant_polynomials(
        "1/s^3, 0; 0, 1/s", ["(s+1)^2", "(s+1)^2"]
    ),
    "assign_latent_structure": lambda: ml.assign_latent_structure(PAIR, [-2, -4], "1, -1; 1, 1"),
    "assign_latent_structure, refused": lambda: ml.assign_latent_structure(
        PAIR, [-2, -4], "1, 1; 1, 1"
    ),
    "assign_divisors": lambda: ml.assign_divisors(PAIR, ["s+1, 0; 0, 1", "1, 0; 1, s+2"], "left"),
    "close_output_loop": lambda: ml.close_output_loop(CHAINS, "1, 2; 0, 1", "left"),
    "close_output_loop, ill-posed": lambda: ml.close_output_loop("s/(s+1)", -1),
    "place_poles_by_output": lambda: ml.place_poles_by_output("(s+1)/(s^2+1)", [-2]),
    "place_poles_by_output, rounded": lambda: ml.place_poles_by_output(
        "1/s, 0; 0, (s+1)/s^2", "s^3 + 2s^2 + 3s + 1"
    ),
    "place_poles_by_output, refused": lambda: ml.place_poles_by_output("(s+1)/(s^2+1)", [-1]),
    "place_poles_by_compensator": lambda: ml.place_poles_by_compensator(CHAINS, [-1, -2, -3, -4]),
    "place_poles_by_compensator, too few": lambda: ml.place_poles_by_compensator("1/s^2", [-1, -1]),
    "place_poles_by_compensator, cancelled": lambda: ml.place_poles_by_compensator(
        "1/((s+1)(s+2))", [-1, -2, -3]
    ),
    "stabilizing_compensator": lambda: ml.stabilizing_compensator("1/(s-1)", "1/(s+3)"),
    "stabilizing_compensator, improper": lambda: ml.stabilizing_compensator("1/s^2", "s"),
    "stabilizing_compensator, refused": lambda: ml.stabilizing_compensator(STUCK),
    "observer_compensator": lambda: ml.observer_compensator(CHAINS),
    "observer_compensator, left": lambda: ml.observer_compensator("1/s^2", side="left"),
    "observer_compensator, refused": lambda: ml.observer_compensator("1/s^3", None, [-5]),
    "solve_diophantine": lambda: ml.solve_diophantine("s^2", "s+1", "(s+2)^3"),
    "solve_diophantine, refused": lambda: ml.solve_diophantine("s^2", "s", "s+2", "left"),
    "match_model": lambda: ml.match_model("(s+1)/s^2, (s+1)(s^2+1)/s^3", 1),
    "match_model, unstable": lambda: ml.match_model("(s-1)/(s+2)", 1, stable=True),
    "proper_inverse": lambda: ml.proper_inverse("(z-2)/z^3", delays=2),
    "proper_inverse, refused": lambda: ml.proper_inverse("1/z, 1/z; 1/z, (z+1)/z^2"),
}
_REQUEST = "In a refusal it is the request, and another request may be just as impossible."
EXCEPTIONS = dict.fromkeys(
    [
        "PolePlacement.requested, refused",
        "DenominatorAssignment.denominator, refused",
        "InvariantAssignment.polynomials, refused",
        "OutputFeedback.requested, refused",
        "Compensator.requested, refused",
        "Diophantine.target, refused",
    ],
    _REQUEST,
)
