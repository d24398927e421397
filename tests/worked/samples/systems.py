import mimolab as ml

HIDING = ml.StateSpace(
    "-1, 1, 0, 0; -2, -3, 0, 1; 1, 0, 2, 0; 0, 0, 0, 5", "0, 1; 1, 0; 0, 0; 0, 0", "1, 0, 0, 1"
)
EQUATIONS = "y''' - y' = u' - u"

RESULTS = {
    "kronecker_indices": lambda: ml.kronecker_indices(HIDING, [1, 0]),
    "observability_indices": lambda: ml.observability_indices("1/s^2; 1/(s+1)"),
    "minimal_realization": lambda: ml.minimal_realization("1/s, 1/s; 1/s, s/(s+1)"),
    "controllable_part": lambda: ml.controllable_part(HIDING),
    "observable_part": lambda: ml.observable_part(HIDING),
    "realize": lambda: ml.realize(EQUATIONS),
    "controller_form": lambda: ml.controller_form(HIDING),
    "observer_form": lambda: ml.observer_form(HIDING),
    "brunovsky_form": lambda: ml.brunovsky_form(HIDING),
    "brunovsky_form, left": lambda: ml.brunovsky_form("1/s^2; 1/(s+1)", "left"),
    "right_mfd": lambda: ml.right_mfd("(s^2+s+1)/s^2, (s+1)/s^3"),
    "left_mfd": lambda: ml.left_mfd(EQUATIONS),
    "characteristic_matrix": lambda: ml.characteristic_matrix(HIDING),
    "doubly_coprime": lambda: ml.doubly_coprime("(s+1)/s^2, 1/s"),
    "realize_fraction": lambda: ml.realize_fraction("s+1, 1", "s^2, s^2+1; 1, s+2"),
    "least_order": lambda: ml.least_order(HIDING),
    "least_order, of a transfer matrix": lambda: ml.least_order("1/s, 1/s", "left"),
    "equivalence": lambda: ml.equivalence("y' + y = u", ml.StateSpace(-1, 2, 0.5)),
    "equivalence, none": lambda: ml.equivalence("y' + y = u", "y'' + y' = u'"),
    "equivalence, other Jordan forms": lambda: ml.equivalence(
        *(ml.StateSpace(f"1, 0, 0; 0, 0, {x}; 0, 0, 0", "1; 0; 0", "1, 0, 0") for x in (0, 1))
    ),
    "controller_form, an idle input": lambda: ml.controller_form("1/s^2, 0, 2/s^2"),
    "kronecker_indices, an idle input": lambda: ml.kronecker_indices("1/s^2, 2/s^2"),
    "root_locus": lambda: ml.root_locus("(s+4)/((s+1)^3 (s+2))"),
    "root_locus, two patterns": lambda: ml.root_locus("1/(z+1), 0; 1/z, 1/(z^2-z)"),
    "root_locus, ill-posed": lambda: ml.root_locus("(1-s)/(s+2)"),
    "root_locus, fixed modes": lambda: ml.root_locus(HIDING, "1; 2"),
}
EXCEPTIONS = {}
