"""Whether text is a script, as against bare entries, a table or equations, and in which language.

Where the two languages would differ and nothing tells, it is refused.
"""

from __future__ import annotations

import ast
import re

from ...core.algebra.errors import InputError
from .matlab import MatlabScript
from .matlab_text import statements
from .python import PythonScript
from .python_text import syntax
from .vocabulary import BUILDERS, MAKERS

AnyScript = MatlabScript | PythonScript

_BUILDER = rf"\b(?:{'|'.join(sorted(BUILDERS | MAKERS))}|inv|blkdiag)\("
LOOKS_LIKE_SCRIPT = re.compile(rf"=|{_BUILDER}|\]\s*(?:[*/'^\\]|\.T)|\*\s*\[")

STRING = r"""(?<![\w)\]}.'])'[^'\n]*'|"[^"\n]*\""""
_STRING_OR_COMMENT = re.compile(
    rf"(?P<string>{STRING})|(?P<dots>\.\.\..*\n?)"
    r"|^[ \t]*%\{[ \t]*$(?s:.*?)(?:^[ \t]*%\}|\Z)"
    r"|(?<![\w.)\\])(?:%|#(?![A-Z/0]+[!?]|N/A)).*"  # Not 50%, nor a spreadsheet's #DIV/0!.
    r"|^[ \t]*(?:>>>?|octave:[0-9]+>|```.*)",
    re.MULTILINE,
)

SURELY_PYTHON = re.compile(
    r"(?m)^[ \t>]*(?:import [\w, .]+(?:#.*|; *(?:import|from) .*)?$"
    r"|from [\w.]+ import |def \w+\(.*:|# Python notebook)"
)
_LIKE_PYTHON = re.compile(
    r"\b(?:np|numpy|sp|sympy|ct|ctl|ctrl|control|signal|scipy|math|plt|ml)\.[\w.]+|\[\s*\[\s*\["
    r"|\b(?:array|matrix|Matrix|Rational|[sS]ymbols?|TransferFunction|StateSpace|print|len|range)\("
    r"|\b(?:True|False|None)\b|\.T\b|\w\[[0-9]|[\w)\]] *(?:@|//) *[\w(\[]|(?m::$)"
    r"|(?m:^\w+(?:, *\w+)+ *=)|\w\.\w+\(|(?<![\w.])(?:dt|dtype) *=.*\)"
)
_PYTHON_CALL = re.compile(r"\w\.\w+\(|[yx]\(")
_LIKE_MATLAB = re.compile(r"(?m)^[ \t]*%|[;\]] *%|\b(?:tf|ss|zpk)\(")


def without_comments(text: str) -> str:
    """The text without comments, prompts and continuation marks."""

    def kept(found: re.Match[str]) -> str:
        if found["dots"] and re.match(r"\.\.\.,? +[-0-9.].*\]", found[0]):
            raise InputError("“...” stands for entries that were left out in printing")
        return found["string"] or " " * bool(found["dots"])

    return _STRING_OR_COMMENT.sub(kept, text)


def defines_matrices(text: str) -> bool:
    """Whether text with an equals sign gives matrices, as against differential equations."""
    pattern = rf"(?m:^|[;,])[^\S\n]*+[AG]\s*=|=\s*\[|{_BUILDER}|\\begin|^sep=|\"cells\""
    return bool(SURELY_PYTHON.search(text) or re.search(pattern, without_comments(text)))


def _python(text: str) -> ast.Module | None:
    try:
        return syntax(text)
    except InputError:
        return None


def _differs(tree: ast.Module) -> bool:
    """Whether Python would repeat or join a list, or take a remainder, where Octave would not."""
    nodes = list(ast.walk(tree))
    assignments = (x for x in nodes if isinstance(x, ast.Assign) and isinstance(x.value, ast.List))
    lists = {getattr(target, "id", "") for x in assignments for target in x.targets} - {""}
    for node in nodes:
        if isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, ast.Add | ast.Mult):
            sides = list(ast.iter_child_nodes(node))
            has_list = any(isinstance(x, ast.List) or getattr(x, "id", "") in lists for x in sides)
            if has_list and not any(getattr(x, "id", "") in ("s", "z") for x in ast.walk(node)):
                return True
    return False


def script_of(text: str, suffix: str = "") -> AnyScript:
    """The script after its last statement. The `suffix` of its file settles the language."""
    if suffix == ".m" or text.startswith("% MATLAB notebook"):
        return MatlabScript(is_matlab=True).after(text)
    if suffix == ".py" or SURELY_PYTHON.search(text):
        return PythonScript().after(syntax(text).body)
    code = "\n".join(statement.text for statement in statements(text))
    tree = _python(text) if not re.search(r"(?m)^[ \t]*%", text) else None
    is_typed = re.search(r"\^|\[[^\[\]]*[\w)] +[-+][\w(]", re.sub(r'"[^"]*"', "", code))
    if tree and _LIKE_PYTHON.search(code) and (not is_typed or _PYTHON_CALL.search(code)):
        return PythonScript().after(tree.body)
    if tree and "#" in text and not is_typed and ";" not in text and _differs(tree):
        raise InputError(
            "this may be Python or Octave, which add and multiply lists differently. Begin with an "
            "import for Python, or with a % comment for Octave"
        )
    return MatlabScript(is_matlab=bool(_LIKE_MATLAB.search(text)) and not tree).after(text)
