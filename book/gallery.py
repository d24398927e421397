"""The picture gallery: each lab of the registry, as it stands at the end of its first example."""

from __future__ import annotations

from pathlib import Path

from mimolab.labs.parts.stored import figure_of
from mimolab.labs.registry import PARTS, LabEntry

from .outputs import from_markdown, picture

_TOP = """# The labs

A lab is a page to work on: type a plant, step through the method, and drag what you see. These are
their pictures. To use one, run `mimolab`, as [Working live](../live.md) explains.
"""


def _card(entry: LabEntry, pictures: Path) -> str:
    lab = entry.load()()
    if lab.stepper.view.value:
        lab.guard.run(lab.stepper.last)
    if lab.plots:
        face = picture(pictures, **figure_of(lab.plots[0]))
    else:
        face = from_markdown(lab.summary()["text/markdown"])
    number = entry.lesson.partition("-")[0]
    return f"""````{{container}} book-card
```{{raw}} html
<div class="mimolab book-face">{face}</div>
```
**{entry.label}**

{lab.question}

[Lesson {number}](../lessons/{entry.lesson}.ipynb) · {{py:class}}`~mimolab.labs.{entry.name}`
````
"""


def gallery(pictures: Path) -> str:
    """The page, in Markdown. Its pictures are written to a folder."""
    parts = (
        f"## {part}\n\n`````{{container}} book-cards\n"
        + "".join(_card(entry, pictures) for entry in entries)
        + "`````\n"
        for part, entries in PARTS.items()
    )
    return "\n".join([_TOP, *parts])
