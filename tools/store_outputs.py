"""Run notebooks and store their outputs: `python tools/store_outputs.py lessons/*.ipynb`.

Widget state is left out. What remains of a lab is its summary, which nbval checks and which
reads well without a kernel.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def store_outputs(path: Path) -> None:
    """Rewrite one notebook."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, record_timing=False, store_widget_state=False).execute()
    first = notebook.cells[0]
    heading = first.source.splitlines()[0].lstrip("# ") if first.cell_type == "markdown" else ""
    notebook.metadata = {
        "kernelspec": _KERNEL,
        "language_info": {"name": "python"},
        "title": heading or "mimolab",  # Voila names the page after it.
    }
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        store_outputs(Path(name))
