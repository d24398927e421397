"""Which function of which package a name in a Python script stands for."""

from __future__ import annotations

import ast
import builtins
from collections.abc import Container, Mapping
from typing import NamedTuple

from .python_functions import PACKAGES
from .vocabulary import words

# Their functions leave their arguments alone, apart from the few that `python_effects` names.
TRUSTED = PACKAGES.keys() | words(
    """matplotlib pylab cmath IPython pandas seaborn plotly slycot cvxpy os sys time warnings copy
    pprint pathlib itertools typing __future__ ipywidgets tbcontrol random"""
)
# What a fragment without its imports means by these prefixes.
_USUAL = {"np": "numpy", "sp": "sympy", "sym": "sympy", "plt": "matplotlib", "signal": "scipy"}
_USUAL |= {"ml": "mimolab"} | dict.fromkeys(["ct", "ctl", "ctrl", "co", "cnt", "matlab"], "control")


class Origin(NamedTuple):
    """A name in a package. The package is "" if no import says which it is."""

    package: str
    name: str


class Imports(NamedTuple):
    """The dotted path of each imported name, and the packages of which everything is imported."""

    paths: Mapping[str, str]
    stars: tuple[str, ...] = ()

    def with_name(self, name: str, path: str) -> Imports:
        """The same imports, and one more."""
        return Imports({**self.paths, name: path}, self.stars)

    def path(self, node: ast.expr, bound: Container[str]) -> list[str] | None:
        """The parts of a dotted name that does not start with one of the script's variables."""
        parts: list[str] = []
        while isinstance(node, ast.Attribute):
            parts, node = [node.attr, *parts], node.value
        if not isinstance(node, ast.Name) or node.id in bound:
            return None
        return [*self.paths.get(node.id, node.id).split("."), *parts]

    def origin(self, node: ast.expr, bound: Container[str]) -> Origin | None:
        """Where a function or a constant comes from, unless the script itself defines it."""
        if (path := self.path(node, bound)) is None:
            return None
        root, name = path[0], path[-1]
        if len(path) == 1:
            offering = [x for x in self.stars if name in PACKAGES.get(x, ())]
            if not offering and hasattr(builtins, name):
                return Origin("builtins", name)
            return Origin([*self.stars[-1:], *offering][-1] if self.stars else "", name)
        is_imported = any(known.split(".")[0] == root for known in self.paths.values())
        if root == "sp" and not is_imported and len(path) > 2:
            return Origin("scipy", name)
        package = root if is_imported or root in TRUSTED else _USUAL.get(root, "")
        if package == "numpy" and path[1:-1] not in ([], ["linalg"]):
            return Origin(package, ".".join(path[1:]))  # Such as numpy.polynomial's own polymul.
        return Origin(package, name)


def package_of(origin: Origin) -> str | None:
    """The package whose meaning of a function is understood, if there is one."""
    order = [origin.package] if origin.package else [*PACKAGES]
    return next((x for x in order if origin.name in PACKAGES.get(x, ())), None)
