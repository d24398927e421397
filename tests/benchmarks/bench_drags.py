"""The CPU time of a frame of every drag and slider, beside a frame of the Root locus slider."""

import statistics
import time

import mimolab as ml
from mimolab.labs.parts.boxes import visible_parts
from mimolab.labs.parts.sliders import Slider, SliderPause
from mimolab.labs.registry import LABS

FRAMES = 11
VARIANTS = {
    "RootLocus": [{"H": "(s + 2)/(s + 8)"}],
    "StateFeedback": [{"aim": "observer"}, {"aim": "integral"}],
    "Compensators": [{"method": "observer"}],
    "Decoupling": [{"method": "static"}],
}
NO_PLANT = ("CommonDivisors", "LatentStructure", "SpectralFactors", "Practice")


def spent(action, *arguments):
    start = time.process_time()
    action(*arguments)
    return 1000 * (time.process_time() - start)


def drag(plot, handle):
    """A frame by its number, and the release."""
    left, right = handle.axes.get_xlim()

    def frame(k, done=False):
        along = handle.path is not None and handle.path[len(handle.path) * (k + 12) // (4 * FRAMES)]
        plot.drag(handle.name, along or handle.point - k * (right - left) / 400, done=done)

    return frame, lambda: frame(FRAMES, done=True)


def slide(lab, index):
    """The same for a slider, which is moved as a browser moves it."""
    first = sliders(lab)[index]
    start, step = first.value, first.step
    stride = step if start + FRAMES * step <= first.max else -step

    def rest():
        for part in (part for part in parts(lab) if isinstance(part, SliderPause)):
            part.answer({"kind": "pause", "moves": part.moves})

    return lambda k: sliders(lab)[index].set_state({"value": start + k * stride}), rest


def parts(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from parts(child)


def sliders(lab):
    return [part for part in visible_parts(lab) if isinstance(part, Slider)]


def kind(name):
    return " ".join(word for word in name.split() if not word.strip(",").isdigit())


def gestures(lab):
    """A maker of one gesture of each kind that the lab shows, by name."""
    found = {}
    for plot in lab.plots:
        for name in (handle.name for handle in plot.handles if not handle.refusal):
            found[f"drag: {kind(name)}"] = lambda p=plot, n=name: drag(p, p.handle(n))
    for index, slider in enumerate(sliders(lab)):
        found[f"slider: {kind(slider.description)}"] = lambda i=index: slide(lab, i)
    return found


def measured(gesture, locus):
    """The medians of a frame and of the Root locus slider's, taken turn by turn, and the end."""
    (frame, end), (standard, _) = gesture, slide(locus, 0)
    times = [(spent(frame, k), spent(standard, k)) for k in range(1, FRAMES + 1)]
    standard(0)
    return *map(statistics.median, zip(*times, strict=True)), spent(end)


def table(names):
    print("| Plant | Lab | Gesture | Frame, ms | Root locus, ms | Ratio | Release, ms |")
    print("|---|---|---|" + "--:|" * 4)
    for label, plant in (("first example", None), ("aircraft", ml.examples.aircraft)):
        locus = ml.labs.RootLocus(plant)
        for name in (name for name in names if plant is None or name not in NO_PLANT):
            for settings in ({}, *VARIANTS.get(name, ())):
                lab = LABS[name].load()(*[plant] * (plant is not None))
                if "H" in settings:
                    unit = ml.Matrix.identity(lab.given.shape[0])
                    lab.set(H=unit * ml.Matrix(settings["H"])[0, 0])
                elif settings:
                    lab.set(**settings)
                work, title = lab.work, ", ".join([name, *settings.values()])
                for gesture, make in gestures(lab).items():
                    ours, theirs, end = measured(make(), locus)
                    assert lab.error is None, (title, gesture, lab.error)
                    cells = f"{ours:.1f} | {theirs:.1f} | {ours / theirs:.1f} | {end:.0f}"
                    print(f"| {label} | {title} | {gesture} | {cells} |", flush=True)
                    lab.restore(work)


if __name__ == "__main__":
    print("### A frame of a drag or a slider\n")
    table(LABS)
