"""The scalars form a field, whose values are kept in lowest terms."""

import operator
import pickle
from itertools import product

import pytest

from mimolab import InputError, Matrix
from mimolab.core.algebra.rational import variable
from tests.support.reference import over_field

SOME = Matrix("0, -2/3, s, 1/(2s+2), (s^2-1)/(s^2+1), (s+1)/s^2").tolist()[0]


def theirs(x):
    return over_field(Matrix(x)).to_list()[0][0]


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_agrees_with_sympy_and_stays_in_lowest_terms(operation):
    for a, b in product(SOME, SOME[1:]):
        found = operation(a, b)
        assert theirs(found) == operation(theirs(a), theirs(b))
        assert found.num.gcd(found.den) == found.den.leading_coefficient() == 1
        assert theirs(operation(3, b)) == operation(3, theirs(b))


def test_powers_and_degrees():
    x = SOME[-1]
    assert (x**-2 * x * x, x**0) == (1, 1)
    assert [x.degree for x in SOME] == [-float("inf"), 0, 1, -1, 0, -1]


def test_equal_values_hash_alike():
    assert {*SOME} == {*pickle.loads(pickle.dumps(SOME))} and hash(SOME[0]) == hash(0)


def test_what_has_no_value_is_refused():
    with pytest.raises(InputError, match="by zero"):
        SOME[0] ** -1
    with pytest.raises(InputError, match="cannot be mixed"):
        variable("s") + variable("z")
