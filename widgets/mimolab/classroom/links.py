"""The plant in a hand-written link, which a hub may have rewritten on the way.

A hub decodes a query and encodes it again when it redirects. A plus and a space then come out the
same, and a value may be cut at & or ;. What was written cannot be known, so doubts are told.
"""

from __future__ import annotations

import re
from urllib.parse import unquote

from ..core.algebra.errors import quoted
from ..interchange.elementary import warn_user

_ESCAPE = re.compile(r"%[0-9A-Fa-f]{2}")
_ENCODED_BY_A_PROGRAM = re.compile(r"[\w.~*%+-]*", re.ASCII)
_OTHER_FIELD = re.compile(r"[A-Za-z_][\w.-]+=.+|(?:lab|settings|step|token)=")
# In the brackets of a formula, a gap before a lone number would mean nothing.
_FORMULA = re.compile(r"\([^][(),;]*\)")
_SURE_PLUS = re.compile(r"(?<=[\w.])\+(?=[0-9.]+[a-z]?[-+^)])")
_GAP = re.compile(r"[\w.)] +[\w.(]")


def _has_doubtful_plus(text: str) -> bool:
    return "+" in _FORMULA.sub(lambda found: _SURE_PLUS.sub("", found[0]), text)


def _decoded(value: str) -> tuple[str, str | None]:
    """The text, and the doubt about it."""
    rewritten = _ENCODED_BY_A_PROGRAM.fullmatch(value)
    if rewritten and "+" in value and "%2B" in value.upper():
        return unquote(value.replace("+", " ")), "each + in it was read as a space"
    text = unquote(value)
    if _ESCAPE.search(text):
        return unquote(text), "it was encoded twice"
    if rewritten and "+" in value and _has_doubtful_plus(text):
        return text, "a + in it may have been a space"
    if "+" not in text and _GAP.search(text):
        return text, "a space in it may have been a +"
    return text, None


def plant_in_link(query: str) -> str | None:
    """The value of `plant`, in which a plus means plus. It warns if that may have been altered.

    >>> plant_in_link("lab=SmithForm&plant=s,1;0,s+7")
    's,1;0,s+7'
    """
    fields = query.split("&")
    places = [k for k, field in enumerate(fields) if re.match("plant=.", field)]
    if not places:
        return None
    text, doubt = _decoded(fields[places[-1]].removeprefix("plant="))
    following = fields[places[-1] + 1 :]
    if strays := [field for field in following if field and not _OTHER_FIELD.fullmatch(field)]:
        doubt = f"it seems to have been cut before {quoted(unquote(strays[0]).rstrip('='))}"
    elif len(places) > 1:
        doubt = "it names more than one plant"
    if doubt:
        warn_user(
            UserWarning(
                f"Check the plant, which was read as {quoted(text, 200)}. The link may have been "
                f"altered on its way: {doubt}. The button “Link” makes links that cannot be."
            )
        )
    return text
