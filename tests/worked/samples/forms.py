import mimolab as ml
from mimolab.worked.forms.smith import smith_form_by_minors, smith_mcmillan_form_by_minors

P = "s^2, s^3 + 1, s; s, s^2, 2"
DEFICIENT = "s, s^2, s; s^2, s^3, s^2; s, 0, s^2"
PLANT = "2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)"
SWELLING = [[f"{3 * i + j}.37/({i + 4 * j + 1}.123s + 1)" for j in range(3)] for i in range(3)]
SHARING = ("s(s+2), 0; 0, s+1", "(s+1)(s+2), 1; 0, s")

RESULTS = {
    "rref": lambda: ml.rref(P),
    "row_reduce": lambda: ml.row_reduce(P),
    "column_reduce": lambda: ml.column_reduce(P),
    "hermite_form": lambda: ml.hermite_form(P, "column"),
    "popov_form": lambda: ml.popov_form(P),
    "smith_form": lambda: ml.smith_form(DEFICIENT),
    "smith_form_by_minors": lambda: smith_form_by_minors(DEFICIENT),
    "smith_mcmillan_form": lambda: ml.smith_mcmillan_form(PLANT),
    "smith_mcmillan_form_improper": lambda: ml.smith_mcmillan_form("s, 1/s; 0, s^2"),
    "smith_mcmillan_form_swelling": lambda: ml.smith_mcmillan_form(SWELLING),
    "smith_mcmillan_form_by_minors": lambda: smith_mcmillan_form_by_minors(ml.Matrix(PLANT)),
    "determinantal_divisors": lambda: ml.determinantal_divisors(DEFICIENT),
    "gcrd": lambda: ml.gcrd(*SHARING),
    "gcld": lambda: ml.gcld(*SHARING),
    "gcrd_singular": lambda: ml.gcrd(DEFICIENT),
    "coprimeness": lambda: ml.coprimeness(*SHARING, side="left"),
    "coprimeness_drop": lambda: ml.coprimeness(*SHARING),
    "coprimeness_nowhere": lambda: ml.coprimeness(DEFICIENT),
    "unimodular_completion": lambda: ml.unimodular_completion("s, s+1"),
    "unimodular_completion_none": lambda: ml.unimodular_completion("s, s^2"),
    "right_divide": lambda: ml.right_divide("s^2, s", "s+1, 1; 0, s"),
    "left_divide": lambda: ml.left_divide("s^2; s", "s+1, 1; 0, s"),
    "kernel_basis": lambda: ml.kernel_basis("s(s+1), s+1, s^3"),
    "kernel_basis_left": lambda: ml.kernel_basis(DEFICIENT, "left"),
    "image_basis": lambda: ml.image_basis(DEFICIENT),
    "image_basis_left": lambda: ml.image_basis(DEFICIENT, "left"),
}
EXCEPTIONS = {
    "Reduction.goal": "It is the request: the definition that the form is held to.",
    "Reduction._moves.moves": "The verdict only counts them.",
}
