"""The one door for plants: text in any notation, other packages' systems, and files."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from ..core.algebra.errors import InputError, one_of, quoted
from ..core.algebra.matrix import Matrix
from ..core.algebra.notation import with_names
from ..core.systems.state_space import StateSpace
from ..interchange.delays import without_delays
from ..interchange.elementary import announced, warn_user
from ..interchange.equations import looks_like_equations
from ..interchange.files import file_text
from ..interchange.limits import MAX_FILE_BYTES
from ..interchange.names import names_of
from ..interchange.noise import warn_of_noise, without_noise
from ..interchange.parameters import find_parameters, names_in, with_parameters
from ..interchange.printouts import LOOKS_PRINTED
from ..interchange.reading import plant_of, raw_plant
from ..interchange.text import outcomes_of_text, raw_of_text
from .polynomial_system import PolynomialSystem

Noise = Literal["warn", "round", "keep"]


def spells_equations(source: object) -> bool:
    """Whether a source is text with differential or difference equations."""
    is_typed = isinstance(source, str) and not LOOKS_PRINTED.search(source)
    return is_typed and looks_like_equations(str(source))


@announced()
def read_plant(
    source: object,
    *,
    parameters: Mapping[str, object] | None = None,
    pade: int | None = None,
    noise: Noise = "warn",
) -> Matrix | StateSpace:
    """A `StateSpace` if the source describes one, and otherwise a `Matrix`.

    Every function reads its plant in this way. Call it yourself to give numbers for `parameters`,
    to replace delays by approximations of order `pade`, or to "round" or "keep" rounding `noise`.

    >>> read_plant("A = [0 1; -2 -3]; B = [0; 1]; C = [1 0];")
    StateSpace("0, 1; -2, -3", "0; 1", "1, 0", "0")
    >>> read_plant("K*exp(-2s)/(s+3)", parameters={"K": 5}, pade=1)
    Matrix("-5(s - 1)/((s + 1)(s + 3))")
    """
    one_of(noise, ("warn", "round", "keep"), "noise")
    if isinstance(source, Matrix | StateSpace):
        return source
    if spells_equations(source):
        source = PolynomialSystem.from_equations(str(source))
    if isinstance(source, PolynomialSystem):
        return source.state_space()
    raw = raw_plant(source, warn=True)
    if noise == "round":
        raw = without_noise(raw)
    ready = with_parameters(raw, parameters) if parameters else raw
    plant = plant_of(ready if pade is None else without_delays(ready, pade))
    if noise == "warn":
        warn_of_noise(raw)
    return with_names(plant, names_of(source))


@contextmanager
def _opened(
    path: str | os.PathLike[str], encoding: str | None, decimal: str | None, name: str | None = None
) -> Iterator[tuple[str, str]]:
    """The text and the suffix of a file. An error meanwhile gets the file's name."""
    if decimal is not None:
        one_of(decimal, (".", ","), "decimal")
    file = Path(path).expanduser()
    try:
        with file.open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{quoted(file, 200)} cannot be opened: {error.strerror}") from None
    try:
        yield file_text(file.name, data, encoding, decimal, name), file.suffix.lower()
    except InputError as error:
        raise error.within(file.name) from None


@announced()
def load(
    path: str | os.PathLike[str],
    name: str | None = None,
    *,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    parameters: Mapping[str, object] | None = None,
    pade: int | None = None,
    noise: Noise = "warn",
) -> Matrix | StateSpace:
    """The plant in a script, a notebook, a table or a saved workspace.

    `name` picks one of several variables, or combines them, as "ss(A, B, C, D, Ts)" does. In a
    function of the file, it is "function: G". The `encoding` and the `decimal` mark are needed only
    when a message says that they are ambiguous. The last three options are `read_plant`'s.
    """
    with _opened(path, encoding, decimal, name) as (text, suffix):
        raw = raw_of_text(text, name, suffix=suffix, warn=True)
        return read_plant(raw, parameters=parameters, pade=pade, noise=noise)


@announced()
def load_all(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    parameters: Mapping[str, object] | None = None,
    pade: int | None = None,
    noise: Noise = "warn",
) -> dict[str, Matrix | StateSpace]:
    """Every plant in a file, by the name that `load` takes for it. The options are `load`'s.

    A plant that cannot be read is left out, with a warning that gives the cause. If none can be
    read, the first cause is raised.
    """
    one_of(noise, ("warn", "round", "keep"), "noise")
    plants, failures, given = {}, {}, (parameters or {}).items()
    with _opened(path, encoding, decimal) as (text, suffix):
        for name, raw in outcomes_of_text(text, suffix).items():
            if isinstance(raw, InputError):
                failures[name] = raw
                continue
            letters = find_parameters(raw)
            own = {k: x for k, x in given if " ".join(names_in(str(k))) in letters}
            try:
                plants[name] = read_plant(raw, parameters=own, pade=pade, noise=noise)
            except InputError as error:
                failures[name] = error
        if not plants:
            raise next(iter(failures.values()))
    if failures:
        causes = (f"{name} is left out. {error}" for name, error in failures.items())
        warn_user(UserWarning("\n".join(causes)))
    return plants
