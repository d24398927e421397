import io
import math

import numpy as np
import pytest
from PIL import Image

import mimolab as ml
from mimolab.views.canvas import Canvas
from mimolab.views.drawing import Drawing
from mimolab.views.lattice import LatticeDiagram
from mimolab.views.locus import LocusPlot, telling_gains
from mimolab.views.plots import drawing_of
from mimolab.views.responses import Curves, ResponseGrid
from mimolab.views.signal_labels import names


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))


def test_a_repainted_frame_equals_a_fresh_one():
    locus = ml.root_locus(ml.examples.three_poles)
    moved, fresh = LocusPlot(), LocusPlot()
    for drawing, gains in ((moved, (1, 5)), (fresh, (5,))):
        drawing.show(locus)
        for gain in gains:
            drawing.move_to(gain, locus.poles_at(gain))
            drawing.png()
    assert moved.png() == fresh.png()
    assert pixels(fresh.png())[0, 0].tolist() == [255, 255, 255]


def test_the_gain_range_holds_every_end_of_a_stable_range():
    low, high = telling_gains(ml.root_locus(ml.examples.conditionally_stable))
    assert low < 15.6 and high > 163.6


def test_a_response_range_holds_still_until_the_curves_leave_it():
    grid, times, ranges = ResponseGrid(), np.linspace(0, 1, 5), []
    for size in (1, 0.8, 5):
        grid.show(times, [Curves(size * times[:, None, None])], ["y"], ["u"])
        ranges.append(grid.panels[0][0].get_ylim())
    assert ranges[0] == ranges[1]
    assert ranges[2][1] >= 5


def test_the_map_of_a_plant_marks_its_poles_and_zeros():
    (axes,) = ml.plot(ml.examples.hidden_zero).axes
    marks = {a.get_label(): sorted(a.get_xdata()) for a in axes.lines if a.get_marker() != "None"}
    assert marks == {"poles": [-2, -1], "zeros": [1]}


@pytest.mark.parametrize(
    "make",
    [
        lambda: ml.row_reduce("0, 0"),
        lambda: ml.smith_form(ml.Matrix.zeros(0, 2)),
        lambda: ml.kronecker_indices("2"),
        lambda: ml.root_locus("3"),
        lambda: ml.root_locus(ml.examples.ill_posed_loop),
        lambda: ml.poles("1/z^3"),
    ],
)
def test_degenerate_results_have_figures_that_save_as_svg(make):
    stream = io.StringIO()
    ml.plot(make()).savefig(stream, format="svg")
    assert "<path" in stream.getvalue()


def test_a_frame_looks_as_matplotlib_alone_would_draw_it():
    drawing, stream = LocusPlot(), io.BytesIO()
    drawing.show(ml.root_locus(ml.examples.three_poles))
    drawing.figure.savefig(stream, format="png", bbox_inches="tight", pad_inches=0)
    ours, theirs = (Image.open(s).convert("L") for s in (io.BytesIO(drawing.png()), stream))
    assert ours.size == theirs.size
    blurred = [np.asarray(image.reduce(8), dtype=float) for image in (ours, theirs)]
    assert np.abs(blurred[0] - blurred[1]).max() < 30


def test_a_frame_does_not_depend_on_what_else_was_painted():
    grid, times = ResponseGrid(), np.linspace(0, 1, 5)
    grid.show(times, [Curves(times[:, None, None])], ["y"], ["u"])
    first = grid.png()
    for size in ((9, 3), (3, 9)):
        large = Drawing(*size)
        large.figure.set_facecolor("red")
        large.png()
        assert grid.png() == first


def test_a_grid_that_changed_shape_equals_a_fresh_one():
    used, fresh, times = ResponseGrid(), ResponseGrid(), np.linspace(0, 1, 5)
    for grid, shapes in ((used, ["3x3", "1x1", "2x3"]), (fresh, ["2x3"])):
        for shape in shapes:
            rows, columns = map(int, shape.split("x"))
            curves = Curves(times[:, None, None] * np.ones((rows, columns)), shape)
            grid.show(times, [curves], names("y", rows), names("u", columns))
            grid.png()
    assert used.png() == fresh.png()


def test_a_saved_figure_has_its_numbers_and_its_legend():
    stream = io.StringIO()
    ml.plot("(s - 20)/(s + 20)").savefig(stream, format="svg")
    assert all(f"<!-- {text} -->" in stream.getvalue() for text in ("−20", "20", "poles", "zeros"))


def test_a_lattice_keeps_nothing_of_the_result_before():
    used, fresh = LatticeDiagram(), LatticeDiagram()
    used.show(ml.ninefold(ml.examples.hidden_zero), lit=[3])
    used.point_at("V^*")
    used.png()
    for drawing in (used, fresh):
        drawing.show(ml.ninefold(ml.examples.three_poles))
    assert (used.png(), used.description) == (fresh.png(), fresh.description)


def test_a_frame_survives_the_loss_of_its_saved_background():
    grids, times = [ResponseGrid(2, 2) for _ in range(10)], np.linspace(0, 1, 5)
    for k, grid in enumerate(grids):
        grid.show(times, [Curves(times[:, None, None])], ["y"], ["u"], title=str(k))
    frames = [grid.png() for grid in grids]
    assert [grid.png() for grid in reversed(grids)] == frames[::-1] and len({*frames}) == 10


def test_a_plotted_figure_obeys_the_usual_calls():
    figure = ml.plot(ml.root_locus(ml.examples.three_poles))
    axes, frames = figure.axes[0], []
    for restyle in (lambda: None, lambda: axes.grid(False), lambda: axes.tick_params(labelsize=20)):
        restyle()
        figure.savefig(stream := io.BytesIO(), format="png")
        frames.append(stream.getvalue())
    assert len(set(frames)) == 3
    assert not any(line.get_visible() for line in axes.get_xgridlines())
    assert axes.get_xticklabels()[0].get_fontsize() == 20
    assert figure.legends and not any(artist.get_animated() for artist in figure.findobj())


@pytest.mark.parametrize("make", [ml.ninefold, ml.root_locus, ml.parallel_form, ml.step_response])
def test_the_canvas_takes_no_short_cut_that_changes_a_pixel(make):
    figure = drawing_of(make(ml.examples.sampled_plant)).figure
    size = [math.ceil(length) for length in figure.bbox.size]
    quick, plain = Canvas(*size), Canvas(*size)
    quick.paint(figure, None)
    figure.draw(plain)
    assert quick.picture(*size).tobytes() == plain.picture(*size).tobytes()


def test_a_grid_that_changed_its_time_equals_a_fresh_one():
    used, fresh, times = ResponseGrid(), ResponseGrid(), np.linspace(0, 1, 5)
    for grid, ends in ((used, (1, 7)), (fresh, (7,))):
        for end in ends:
            grid.show(end * times, [Curves(end * times[:, None, None])], ["y"], ["u"])
            grid.png()
    assert used.png() == fresh.png()
