import pytest

import mimolab as ml
from mimolab.views.decoupled_responses import decoupled_grid
from tests.support.decoupling import EXAMPLE_2_6


def test_a_design_is_drawn_with_a_frame_for_each_block():
    grid = decoupled_grid(ml.decouple_by_precompensator(EXAMPLE_2_6, [2, 1]))
    assert len(grid.frames) == 2 and grid.png().startswith(b"\x89PNG")
    with pytest.raises(ml.InputError, match="no decoupled loop"):
        decoupled_grid(ml.decouple_by_feedback(EXAMPLE_2_6))
