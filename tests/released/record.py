"""Write down what the installed mimolab offers, so that later versions can be held to it.

At a release, from the top of its checkout:

    python -m tests.released.record > tests/released/<commit>.json
"""

import contextlib
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import mimolab as ml
from mimolab.classroom.exercises import KINDS

PLANT, POLYNOMIAL = "1/(s+1), 2/(s+3); 1/(s+1), 1/(s+2)", "s^2+1, s; 1, s+2"
# A function is recorded on the first of these that gives a result.
ARGUMENTS = (
    [PLANT],
    [POLYNOMIAL],
    ["1, 2; 0, -3"],
    [PLANT, "1, 0; 0, 2"],
    [POLYNOMIAL, POLYNOMIAL],
    [POLYNOMIAL, POLYNOMIAL, POLYNOMIAL],
    ["(s+1)(s+2)", [-1]],
    ["(s+1)/s^2", "1; -1"],
    ["1/s", "s+1"],
    ["1/s", ["s+1"]],
    ["1/s", [-1], "1"],
)
COMMANDS = ("", "lessons", "worksheet")
# The docs name these only to say that they may change, or how mimolab works inside.
INTERNAL = {"nums", "den", "numbers", "charpoly", "of_polynomials", "poly", "render"}
# They use these words too, but for other things than the attributes of these classes.
NAMESAKES = {
    "BlockForm": {"diagonal"},
    "DisturbanceDecoupling": {"static"},
    "Equivalence": {"forms"},
    "RationalFunction": {"num"},
    "Roots": {"groups", "modes"},
}
MADE_BY_MIMOLAB = {"Check", "Derivation", "RationalFunction", "Result", "Step"}


def named(path):
    value = ml
    for part in path.split("."):
        value = getattr(value, part)
    return value


def offered(value, names):
    """The names that can be read from a value. One that explains why it has no answer counts."""

    def is_there(name):
        with contextlib.suppress(ml.InputError):
            return hasattr(value, name)
        return True

    return sorted(filter(is_there, names))


def flags(command):
    call = [sys.executable, "-m", "mimolab", *command.split(), "--help"]
    return sorted({*re.findall(r"--[a-z-]+", subprocess.check_output(call, text=True))})


def problem(kind, level):
    """The data of one exercise, in a spelling that does not depend on mimolab's printer."""
    return {name: str(x.to_sympy()) for name, x in ml.exercise(kind, level, "ab12").given.items()}


def _documented(pattern, *pages):
    """What a pattern finds between backticks, in some pages of the docs."""
    text = "".join(file.read_text("utf-8") for glob in pages for file in Path("docs").glob(glob))
    found = re.findall(pattern, " ".join(re.findall(r"`[^`\n]+`", text)))
    return {name for name in found if not name.startswith("_")} - INTERNAL


def _meant(kind, documented):
    return documented - NAMESAKES.get(kind.__name__, set())


def _members(kind, documented):
    return sorted(_meant(kind, documented) & {*dir(kind)})


def _signature(function):
    every = [p for p in inspect.signature(function).parameters.values() if p.name[0] != "_"]
    plain = [p for p in every if "VAR" not in p.kind.name]
    return {
        "by place": [p.name for p in plain if p.kind != p.KEYWORD_ONLY],
        "by keyword": [p.name for p in plain if p.kind != p.POSITIONAL_ONLY],
        "required": [p.name for p in plain if p.default is p.empty],
        "any number": [p.kind.name for p in every if p not in plain],
    }


def _fields(function, documented):
    for arguments in ARGUMENTS:
        with contextlib.suppress(ml.InputError, TypeError):
            if isinstance(result := function(*arguments), ml.Result):
                return [arguments, offered(result, _meant(type(result), documented))]
    return None


def _changes(lab):
    """Settings that show the first examples and the last, and then every choice of a control."""
    examples = getattr(lab, "examples", ())
    for example in (*examples[-1:], *examples[:3]):
        yield {"source": example.value, **example.settings}
    for name, value in dict(lab.settings).items():
        options = getattr(lab.controls.get(name), "options", ())
        choices = [option[1] if isinstance(option, tuple) else option for option in options]
        if choices := [not value] if isinstance(value, bool) else choices:
            yield from ({name: choice} for choice in (*choices, value))


def _lab(lab, documented):
    """Its attributes, the different pieces of work that it saves, and a link to the last."""
    saved = {}
    for change in _changes(lab) if hasattr(lab, "controls") else ():
        lab.set(**change)
        lab.stepper.go_to(1)
        if not lab.error:
            saved[lab.work.to_json()] = lab.work.to_query()
    return {
        "attributes": offered(lab, documented),
        "work": [*map(json.loads, saved)],
        "links": {link: json.loads(work) for work, link in [*saved.items()][-1:]},
    }


def record():
    words = _documented(r"\w+", "**/*.md")
    of_labs = _documented(r"\.(\w+)", "labs.md", "labs/*.md")
    paths = [*ml.__all__, *(f"labs.{name}" for name in ml.labs.__all__)]
    classes = [path for path in ml.__all__ if inspect.isclass(named(path))]
    members = [f"{path}.{name}" for path in classes for name in _members(named(path), words)]
    functions = [path for path in ml.__all__ if inspect.isfunction(named(path))]
    made_by_users = [
        path
        for path in paths
        if inspect.isclass(kind := named(path))
        and not (path in MADE_BY_MIMOLAB or issubclass(kind, Exception))
    ]
    return {
        "names": [*paths, *members, *(f"examples.{name}" for name in ml.examples.catalogue())],
        "signatures": {path: _signature(named(path)) for path in functions + made_by_users},
        "fields": {path: found for path in functions if (found := _fields(named(path), words))},
        "labs": {name: _lab(named(f"labs.{name}")(), of_labs) for name in ml.labs.__all__},
        "exercises": [[kind, level, problem(kind, level)] for kind in KINDS for level in (1, 2, 3)],
        "flags": {command: flags(command) for command in COMMANDS},
        "lessons": sorted(file.name for file in Path("lessons").glob("*.ipynb")),
    }


if __name__ == "__main__":
    print(json.dumps(record(), ensure_ascii=False, separators=(",", ":")))
