"""The examples in the teacher's guide and in the reference do what they say."""

import re
from pathlib import Path

import mimolab as ml
from mimolab.classroom.saved_work import Work

DOCS = Path(__file__).parents[2] / "docs"
GUIDE = (DOCS / "teaching.md").read_text("utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_python_runs_and_the_new_lab_works():
    names = {}
    for code in blocks((DOCS / "api" / "classroom.md").read_text("utf-8") + GUIDE, "python"):
        exec(code, names)  # noqa: S102
    lab = names["Echelon"]()
    lab.set(form="popov_form")
    exec(lab.python, names)  # noqa: S102
    assert names["result"].form == lab.result.form == ml.popov_form(lab.given).form


def test_the_examples_load_and_the_links_open(tmp_path):
    (tmp_path / "course.toml").write_text(*blocks(GUIDE, "toml"))
    gallery = ml.labs.Gallery("RootLocus", examples=tmp_path / "course.toml")
    assert gallery.lab.picker.options[1] == "Week 6: a double integrator"
    links = re.findall(r"`\?(lab=.*?)`", GUIDE)
    assert len(links) == 3
    for link in links:
        gallery.restore(Work.from_query(link))
        assert gallery.lab.error is None and f"lab={gallery.lab.work.lab}&" in link
    assert gallery.lab.exercise.given == ml.exercise("v_star", 2, "quiz").given
