"""Uploaded files as a source for the editor: one file, or the matrices of a model one by one."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from ...core.algebra.errors import InputError, in_words
from ...interchange.files import file_text
from ...interchange.files.model_parts import part_named
from ...interchange.raw_plant import RawPlant, Table
from ...interchange.text import raw_of_text
from .notices import noted


def _text(name: str, content: bytes) -> str:
    try:
        return file_text(name, content)
    except InputError as error:
        raise error.within(name) from None


def _parts(texts: Mapping[str, str]) -> dict[str, Table]:
    """The matrices in files that are named after them. One file may be anything else instead."""
    parts: dict[str, Table] = {}
    for name, text in texts.items():
        letter = part_named(name)
        if len(texts) == 1:
            with suppress(InputError), noted([]):
                if letter and text.count("=") <= 1:
                    parts[letter] = raw_of_text(text).table
            break
        if not letter or letter in parts:
            raise InputError(
                "several files are read as the matrices of one model, so name them A, B, C and D, "
                "as in A.csv or plant_A.txt",
                name=name,
            )
        try:
            parts[letter] = raw_of_text(text).table
        except InputError as error:
            raise error.within(name) from None
    return parts


def source_of_files(
    files: Mapping[str, bytes],
    earlier: dict[str, Table],
    model: RawPlant | None,
    notices: list[str],
) -> tuple[str | RawPlant, dict[str, Table]]:
    """The source to show, and the matrices that are `earlier` next time. `model` is on show."""
    with noted(notices):
        texts = {name: _text(name, content) for name, content in files.items()}
        new = _parts(texts)
    if not new:
        return next(iter(texts.values())), {}
    parts = new if "A" in new and "A" in earlier else earlier | new
    if model and "A" not in parts:
        notices.append(f"{in_words(sorted(parts))} came from a file; the rest is as it was.")
        return RawPlant({**model.tables, **parts}, model.variable), parts
    if missing := [letter for letter in "AB" if letter not in parts]:
        notices.append(f"To make this part of a model, upload {in_words(missing)} next.")
        return next(iter(texts.values())), parts
    usual = {"C": "C is the identity", "D": "D is zero"}
    if assumed := [words for letter, words in usual.items() if letter not in parts]:
        notices.append(f"{in_words(assumed)}, unless you upload more.")
    return RawPlant(parts), parts
