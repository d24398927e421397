"""What a step, a slider move, an edit and another example cost in the kernel, in each lab.

Name some labs, such as `RootLocus`, to measure only those.
"""

import statistics
import sys
import time

import ipywidgets as w

from mimolab.labs.parts.boxes import visible_parts
from mimolab.labs.parts.lab import Lab
from mimolab.labs.registry import LABS

MOVES = 10


def milliseconds(action, *arguments, **options):
    start = time.process_time()
    action(*arguments, **options)
    return 1000 * (time.process_time() - start)


def drag(slider, moves=MOVES):
    """Values that lead from a slider's own towards its farther end, by a fiftieth of its length."""
    start, stride = slider.value, (slider.max - slider.min) / 50
    stride *= 1 if start < (slider.min + slider.max) / 2 else -1
    return [start + k * stride for k in range(1, moves + 1)]


def measure(lab):
    steps, moves, edits, switches = [], [], [], []
    for example in (*lab.examples[1:], lab.examples[0]):
        switches.append(milliseconds(setattr, lab.picker, "value", example.title))
        steps += [milliseconds(lab.stepper.buttons["Next"].click) for _ in lab.stepper.steps]
        for slider in [s for s in visible_parts(lab) if isinstance(s, w.FloatSlider)][:1]:
            moves += [milliseconds(setattr, slider, "value", value) for value in drag(slider)]
        edits.append(milliseconds(lab.set, source=lab.settings["source"]))
        assert lab.error is None, (example.title, lab.error)
    return steps, moves, edits, switches


def main(names):
    print("### Labs: milliseconds of the kernel's CPU, as median / 90th percentile\n")
    print("| Lab | Step | Slider | Edit | Another example |\n|---|---:|---:|---:|---:|")
    for entry in (LABS[name] for name in names or LABS):
        if issubclass(lab := entry.load(), Lab):
            cells = [
                f"{statistics.median(t):.0f} / {sorted(t)[int(0.9 * len(t))]:.0f}" if t else "–"
                for t in measure(lab())
            ]
            print(f"| {entry.label} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
