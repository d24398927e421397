"""Bareiss's elimination, against SymPy's over the field."""

from mimolab import Matrix
from mimolab.core.algebra.elimination import eliminate
from tests.support.awkward import every_matrix
from tests.support.reference import over_field


@every_matrix
def test_the_rows_over_the_last_pivot_are_the_reduced_echelon_form(P):
    rows, pivots, minor, _ = eliminate(P.nums, upwards=True)
    form, columns = over_field(P).rref()
    assert pivots == list(columns) == eliminate(P.nums, upwards=False).pivots
    found = Matrix.of_polynomials(rows, P.shape[1], "s", minor)
    assert over_field(found).to_list() == form.to_list()


def test_the_last_pivot_is_the_determinant_but_for_the_swaps():
    P = Matrix("0, s^3, 1; s, 1, 0; s^2, s + 1, s")
    for M in (P, P[[1, 0, 2]]):
        _, _, minor, sign = eliminate(M.nums, upwards=False)
        assert over_field(Matrix(sign * minor)).det() == over_field(M).det()
