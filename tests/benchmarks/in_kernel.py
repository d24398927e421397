"""The parts of bench_frames that run inside a kernel, where widgets send real messages."""

import gc
import json
import operator
import statistics
from itertools import pairwise

import ipywidgets as w
import psutil
from IPython.display import display

import mimolab as ml
from mimolab.labs.parts.boxes import visible_parts
from mimolab.labs.parts.lab import Lab
from mimolab.labs.registry import LABS

from .bench_labs import drag, milliseconds

STEPS = 4


def slider_frames():
    """The median CPU time of a frame, ours and python-control's, taken turn by turn."""
    import control
    import matplotlib.pyplot as plt
    import numpy as np

    lab = ml.labs.RootLocus()
    system = lab.result.system
    plant = control.ss(*(M.to_numpy() for M in (system.A, system.B, system.C, system.D)))
    assert plant.ninputs == plant.noutputs == 2
    ours = lab.gain.slider
    theirs = w.FloatSlider(ours.value, min=ours.min, max=ours.max)
    locus, frames = control.root_locus_map(plant[0, 0]), []  # It can draw one loop only.

    def redraw(power):
        locus.plot(initial_gain=10**power, grid=False)
        plt.figure()
        control.step_response(control.feedback(10**power * plant, np.eye(2))).plot()
        plt.show()
        frames.append(power)

    display(lab)
    w.interact(redraw, power=theirs)
    times = [[milliseconds(setattr, s, "value", x) for s in (ours, theirs)] for x in drag(ours)]
    assert lab.error is None and len(frames) > len(times)
    return [statistics.median(column) for column in zip(*times, strict=True)]


def _size():
    gc.collect()
    objects = gc.get_objects()
    widgets = sum(issubclass(type(x), w.Widget) for x in objects)
    return psutil.Process().memory_info().rss / 1e6, widgets, len(objects)


def memory(edits=500):
    """Megabytes, widgets and objects: with every lab opened, after 100 edits, and after more."""
    display(gallery := ml.labs.Gallery())
    labs = []
    for name in LABS:
        gallery.show(name)
        labs += [gallery.lab] * isinstance(gallery.lab, Lab)
    sizes, editors = [_size()], [(lab, _editor(lab)) for lab in labs]
    for k in range(edits + 100):
        lab, edit = editors[k % len(labs)]
        before = lab.result
        edit(k // len(labs) + 1)
        assert lab.error is None and lab.result is not before, (lab.title, lab.error)
        if k + 1 in (100, edits + 100):
            sizes.append(_size())
    return sizes


def _editor(lab):
    """Edit k scales one entry, so that no plant comes twice."""
    for cell in visible_parts(lab.editor):
        if isinstance(cell, w.Text) and (text := cell.value) not in ("", "0"):
            return lambda k: setattr(cell, "value", f"({text})*{1 + k / 1000:.3f}")
    equations = lab.editor.grid.text.value
    return lambda k: setattr(lab.editor.grid.text, "value", f"{equations} + {k / 1000} u1")


def step_page():
    """A page that shows a lab, or a button over a bare HTMLMath with the same steps in it.

    The box takes "RowReduction" or "bare RowReduction", and the note then lists how many images
    each step replaces.
    """
    box, note, stage = w.Text(description="Show", continuous_update=False), w.HTML(), w.VBox()
    bare, first, onward = w.HTMLMath(), w.Button(description="First"), w.Button(description="Next")
    bare.add_class("ml-step")
    texts = []
    first.on_click(lambda _: go_to(0))
    onward.on_click(lambda _: go_to(texts.index(bare.value) + 1))

    def go_to(position):
        bare.value = texts[position]

    def show(_):
        images = []
        if box.value.startswith("bare"):
            stage.children = [w.HBox([first, onward]), bare]
            go_to(0)
        else:
            lab = LABS[box.value].load()()
            stepper, pictures = lab.stepper, []
            texts.clear()
            for position in range(min(len(stepper.steps), STEPS) + 1):
                stepper.go_to(position)
                texts.append(stepper.view.value)
                pictures.append([plot.value for plot in lab.plots])
            images = [sum(map(operator.ne, *pair)) for pair in pairwise(pictures)]
            stepper.first()
            stage.children = [lab]
        note.value = f'<p data-shown="{box.value}">{json.dumps(images)}</p>'

    box.observe(show, "value")
    return w.VBox([box, note, stage])
