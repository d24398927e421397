"""What a step, a slider move and an edit cost in the kernel, on each lab's own examples."""

import statistics
import time

import ipywidgets as w

from mimolab.labs.parts.boxes import visible_parts
from mimolab.labs.registry import LABS


def milliseconds(action, *arguments):
    start = time.process_time()
    action(*arguments)
    return 1000 * (time.process_time() - start)


def measure(lab):
    edits, steps, moves = [], [], []
    for example in lab.examples:
        lab.picker.value = example.title
        edits.append(milliseconds(lambda: lab.set(source=lab.settings["source"])))
        steps += [milliseconds(lab.stepper.buttons["Next"].click) for _ in lab.stepper.steps]
        for slider in [s for s in visible_parts(lab) if isinstance(s, w.FloatSlider)][:1]:
            start, stride = slider.value, (slider.max - slider.min) / 100
            stride *= 1 if start < (slider.min + slider.max) / 2 else -1
            moves += [
                milliseconds(setattr, slider, "value", start + k * stride) for k in range(1, 21)
            ]
        assert lab.error is None, (example.title, lab.error)
    return steps, moves, edits


def main():
    print("Milliseconds of CPU: the median, and the 90th percentile")
    print(f"{'':28}{'step':>12}{'slider':>12}{'edit':>12}")
    for entry in LABS.values():
        cells = [
            f"{statistics.median(t):.0f} / {sorted(t)[int(0.9 * len(t))]:.0f}" if t else "-"
            for t in measure(entry.load()())
        ]
        print(f"{entry.label:28}" + "".join(f"{cell:>12}" for cell in cells), flush=True)


if __name__ == "__main__":
    main()
