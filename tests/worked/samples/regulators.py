"""Observers, integral action and the optimal regulator."""

import mimolab as ml

CART = ml.StateSpace("0, 1; 0, 0", "0; 1", "1, 0", "1")
BLIND = ml.StateSpace("1, 0; 0, -1", "1; 1", "0, 1")
SAMPLED = ml.StateSpace("0, 1; 0, 2", "0; 1", "1, 1", discrete=True)

RESULTS = {
    "state_observer": lambda: ml.state_observer(CART),
    "state_observer, with F": lambda: ml.state_observer(CART, F="-2, -3"),
    "state_observer, refused": lambda: ml.state_observer(BLIND),
    "integral_action": lambda: ml.integral_action(SAMPLED),
    "integral_action, a zero at rest": lambda: ml.integral_action("s/(s+1)"),
    "integral_action, unstabilisable": lambda: ml.integral_action(BLIND.dual()),
    "lqr, exact": lambda: ml.lqr(CART, "1, 2", 1),
    "lqr, with a cross term": lambda: ml.lqr(CART, 1, 2, weigh="outputs"),
    "lqr, sampled": lambda: ml.lqr(SAMPLED, 1, 1, "1/2; 0"),
    "lqr, unstabilisable": lambda: ml.lqr(BLIND.dual()),
    "lqr, an unseen integrator": lambda: ml.lqr(CART, "0, 1"),
}
_REQUEST = "In a refusal it is the request, and another request may be just as impossible."
EXCEPTIONS = dict.fromkeys(
    [
        "StateObserver.requested, refused",
        "IntegralAction.requested, refused",
        *(f"Regulator.{W}, refused" for W in "QRN"),
    ],
    _REQUEST,
)
