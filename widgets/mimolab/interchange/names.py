"""The names that a source gives to the inputs, the outputs and the states."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..core.algebra.errors import InputError
from ..core.algebra.notation import Labelled, Names, read_names

_DEFAULT = re.compile(r"(?:.*[._])?[uyx]\[\d+\]")  # As u[0], or sys[3]_x[1] after a connection.


def names_of(source: object) -> Names:
    """Those of a plant, or the labels of a python-control system that its user chose."""
    if isinstance(source, Labelled):
        return source.names

    def labels(kind: str) -> tuple[str, ...]:
        found = getattr(source, f"{kind[:-1]}_labels", None) or ()
        return read_names(["" if _DEFAULT.fullmatch(name) else name for name in found], kind)

    return Names(*map(labels, Names._fields)) if hasattr(source, "dt") else Names()


def names_from(lists: object) -> Names:
    """The names in plain data, such as `Names.given` makes."""
    if not isinstance(lists, Mapping) or not {*lists} <= {*Names._fields}:
        raise InputError("they are lists of inputs, outputs and states", name="names")
    return Names(**{kind: read_names(names, kind) for kind, names in lists.items()})
