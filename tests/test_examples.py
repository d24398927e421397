import ast
import inspect

import numpy as np
import pytest

import mimolab as ml


@pytest.mark.parametrize("name", ml.examples.catalogue())
def test_each_example_is_an_attribute(name):
    assert getattr(ml.examples, name) == ml.examples.catalogue()[name].value


@pytest.mark.parametrize(
    ("plant", "published"),
    [("quadruple_tank", [-0.060, -0.018]), ("quadruple_tank_nonminimum_phase", [-0.057, 0.013])],
)
def test_the_tanks_have_johanssons_zeros(plant, published):
    assert ml.zeros(getattr(ml.examples, plant)).values == pytest.approx(published, abs=1e-3)


def test_the_column_has_its_published_condition_number():
    gain = ml.examples.distillation_column(0).to_numpy()
    assert np.linalg.cond(gain) == pytest.approx(141.7, abs=0.05)


def test_editors_are_told_of_every_example_and_its_type():
    nodes = ast.walk(ast.parse(inspect.getsource(ml.examples)))
    declared = {x.target.id: x.annotation.id for x in nodes if isinstance(x, ast.AnnAssign)}
    assert declared == {name: type(x.value).__name__ for name, x in ml.examples.catalogue().items()}
