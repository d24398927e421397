import nbformat
import pytest

import mimolab as ml
from mimolab.classroom.document import result_blocks, to_latex
from mimolab.classroom.handouts import notebook
from mimolab.labs.registry import LABS
from tests.support.tex import printed

HOSTILE = r"<img src=x onerror=alert(1)> \input{x} $y$ 100% [a](b) #1"


def test_the_derivation_of_every_lab_compiles(tmp_path):
    labs = [entry.load()() for entry in LABS.values()]
    blocks = [block for lab in labs for block in result_blocks(lab.result, lab.title)]
    text = printed(to_latex(blocks), tmp_path)
    assert all(lab.title in text for lab in labs)
    assert "U+" not in text


def test_a_title_stays_text_in_latex(tmp_path):
    source = ml.handout(ml.smith_form("s, 1; 0, s"), title=HOSTILE + " Ångström λ 数")
    text = " ".join(printed(source, tmp_path).split())
    assert HOSTILE + " Ångström λ [U+6570]" in text
    assert "Step 1." in text


def test_a_huge_derivation_still_compiles(tmp_path):
    result = ml.smith_form("(s+1)^90 + 2, s^7; 3, (s-2)^9")
    assert "too long to print" in printed(ml.handout(result), tmp_path)


def test_a_title_stays_text_in_markdown_and_in_the_notebook():
    page = ml.handout(ml.smith_form("s"), "markdown", title=HOSTILE + "\n<script>")
    book = nbformat.reads(notebook("result = 1", HOSTILE), as_version=4)
    nbformat.validate(book)
    for heading in (page.splitlines()[0], book.cells[0].source):
        assert "&lt;img" in heading
        assert not set(heading.replace("<span>", "").replace("</span>", "")) & set("<$\\[")
    assert "<script>" not in page


def test_the_notebook_repeats_the_result():
    lab, names = ml.labs.RootLocus(), {}
    for cell in nbformat.reads(notebook(lab.python, lab.title), as_version=4).cells[1:]:
        exec(cell.source, names)  # noqa: S102
    assert names["result"].polynomial == lab.result.polynomial


def test_only_a_result_makes_a_handout():
    with pytest.raises(ml.InputError, match="made from a result"):
        ml.handout(ml.Matrix("s"))
