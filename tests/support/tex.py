"""Compiling a handout, and reading the text back from its pages."""

import os
import shutil
import subprocess

import pytest


def printed(source, folder):
    """The text of the PDF that pdflatex makes. Nothing may stick out into the margin."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("pdflatex and pdftotext are needed")
    (folder / "out.tex").write_text(source, "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "out"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
    assert "Overfull \\hbox" not in run.stdout, run.stdout[-1500:]
    return subprocess.check_output(["pdftotext", "out.pdf", "-"], cwd=folder, encoding="utf-8")
