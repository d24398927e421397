"""What a step, a slider move, an edit and another example cost in the kernel, in each lab.

Name some labs, such as `RootLocus`, to measure only those.
"""

import statistics
import sys
import time

import ipywidgets as w

import mimolab as ml
from mimolab.labs.parts.boxes import visible_parts
from mimolab.labs.parts.lab import Lab
from mimolab.labs.registry import LABS

MOVES = 10
PLANTS = ("aircraft", "column", "wood_berry", "fractionator", "ethanol_column")


def milliseconds(action, *arguments, **options):
    start = time.process_time()
    action(*arguments, **options)
    return 1000 * (time.process_time() - start)


def drag(slider, moves=MOVES):
    """Values that lead from a slider's own towards its farther end, by a fiftieth of its length."""
    start, stride = slider.value, (slider.max - slider.min) / 50
    stride *= 1 if start < (slider.min + slider.max) / 2 else -1
    return [start + k * stride for k in range(1, moves + 1)]


def edited(source, factor=3):
    """A plant in other units for its last output, so that the settings still fit."""
    if isinstance(source, str):  # Equations get another first coefficient.
        return f"{factor}*{source}"
    if isinstance(source, dict):
        name = "plant" if "plant" in source else "C"
        return source | {name: edited(source[name], factor)}
    return [*source[:-1], [f"{factor}*({entry})" for entry in source[-1]]]


def measure(lab):
    steps, moves, edits, switches = [], [], [], []
    for example in (*lab.examples[1:], lab.examples[0]):
        switches.append(milliseconds(setattr, lab.picker, "value", example.title))
        steps += [milliseconds(lab.stepper.buttons["Next"].click) for _ in lab.stepper.steps]
        for slider in [s for s in visible_parts(lab) if isinstance(s, w.FloatSlider)][:1]:
            moves += [milliseconds(setattr, slider, "value", value) for value in drag(slider)]
        edits.append(milliseconds(lab.set, source=edited(lab.settings["source"])))
        assert lab.error is None, (example.title, lab.error)
    return steps, moves, edits, switches


def real_plants(labs):
    print("\n### Real plants: milliseconds of CPU to take one up\n")
    print("| Lab |", *(f"`{name}` |" for name in PLANTS), "\n|---|" + "---:|" * len(PLANTS))
    sources = [ml.examples.catalogue()[name].source for name in PLANTS]
    for label, lab in labs.items():
        times = [(milliseconds(lab.set, source=source), lab.error) for source in sources]
        if not any(error for _, error in times):  # Some labs take only polynomial matrices.
            print(f"| {label} |", *(f"{t:.0f} |" for t, _ in times), flush=True)


def main(names):
    labs = {}
    print("### Labs: milliseconds of the kernel's CPU, as median / 90th percentile\n")
    print("| Lab | Step | Slider | Edit | Another example |\n|---|---:|---:|---:|---:|")
    for entry in (LABS[name] for name in names or LABS):
        if issubclass(lab := entry.load(), Lab):
            cells = [
                f"{statistics.median(t):.0f} / {sorted(t)[int(0.9 * len(t))]:.0f}" if t else "–"
                for t in measure(labs.setdefault(entry.label, lab()))
            ]
            print(f"| {entry.label} | {' | '.join(cells)} |", flush=True)
    real_plants(labs)


if __name__ == "__main__":
    main(sys.argv[1:])
