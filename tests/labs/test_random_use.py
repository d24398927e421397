"""Every lab, operated at random on catalogue and degenerate plants."""

import random

import pytest

import mimolab as ml
from mimolab.labs.registry import LABS
from tests.support.monkey import DEGENERATE, assert_fresh, assert_sound, play


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", [name for name in LABS if name != "Practice"])
def test_no_fault_and_no_stale_result(name):
    lab, twin, dice = LABS[name].load()(), LABS[name].load()(), random.Random(name)
    catalogue = [example.source for example in ml.examples.catalogue().values()]
    for source in [*dice.sample(DEGENERATE, 4), dice.choice(catalogue), lab.examples[0].source]:
        for done in play(lab, source, dice, moves=4):
            print(done)
            assert_sound(lab)
        assert_fresh(lab, twin)
