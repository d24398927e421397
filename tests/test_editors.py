"""An editor knows the type of a lab's `result`, and of what it was `given`."""

from typing import get_args

import jedi
import pytest

import mimolab as ml
from mimolab.labs.registry import LABS


@pytest.mark.parametrize("name", LABS)
def test_the_declared_result_is_offered_and_holds_that_of_each_example(name):
    lab = getattr(ml.labs, name)()
    declared, *given = get_args(type(lab).__orig_bases__[0])
    kinds = get_args(declared) or (declared,)
    assert all(issubclass(kind, ml.Result) and kind is not ml.Result for kind in kinds)
    offered = jedi.Script(f"import mimolab as ml\nml.labs.{name}().result").infer()
    assert {kind.__name__ for kind in kinds} <= {found.name for found in offered}
    assert isinstance(lab.result, declared)
    for example in getattr(lab, "examples", ()):
        with lab.guard.quiet():  # The figures are not drawn.
            lab._assign({**lab._defaults, "source": example.source, **example.settings})
            assert isinstance(lab._find_result(), declared), example.title
        assert all(isinstance(lab.given, kind) for kind in given), example.title
