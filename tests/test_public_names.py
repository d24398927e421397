"""The reference covers the public surface, and promises no call outside it."""

import re
from pathlib import Path

import mimolab as ml

DOCS = Path(__file__).parents[1] / "docs"
TEXT = "\n".join(p.read_text("utf-8") for p in [DOCS / "api.md", *DOCS.glob("api/*.md")])
CODE = re.findall(r"`([^`\n]+)`", TEXT)


def test_every_public_name_is_in_the_reference():
    named = {found[1] for code in CODE if (found := re.match(r"(?:ml\.)?(\w+)", code))}
    assert set(ml.__all__) - named == set()


def test_every_call_on_a_system_or_a_matrix_is_public():
    called = {found[1] for code in CODE if (found := re.match(r"([a-z_]+)\(\*?[XPMA]\b", code))}
    assert called and called - set(ml.__all__) == set()
