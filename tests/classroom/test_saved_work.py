import json
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import pytest

import mimolab as ml
from mimolab.classroom.saved_work import Work

SAMPLE = Path(__file__).with_name("samples") / "work-version-1.json"


@pytest.fixture(scope="module")
def lab():
    return ml.labs.SmithForm()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_opens_whole(lab, tmp_path, encoding):
    (tmp_path / "work.json").write_text(SAMPLE.read_text(), encoding, newline="\r\n")
    lab.load(tmp_path / "work.json")
    assert lab.error is None
    assert lab.turn.moves.steps[-1].state["matrix"] == "1, s; -2s-2, 0"
    assert lab.stepper.position == 2
    saved, again = json.loads(SAMPLE.read_text()), json.loads(lab.work.to_json())
    assert saved.pop("settings").items() <= again.pop("settings").items()
    assert saved == again


def test_a_typed_mistake_is_saved_and_comes_back(lab, tmp_path):
    other = ml.labs.SmithForm()
    other.editor.grid.cells[0, 1].value = "λ²/("
    other.save(tmp_path / "work.json")
    lab.load(tmp_path / "work.json")
    assert lab.editor.grid.cells[0, 1].value == "λ²/("
    assert (lab.error.row, lab.error.column) == (0, 1)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('"version": 1', '"version": 2', "newer mimolab"),
        ('"version": 1', '"version": "1"', "no version number"),
        ("mimolab work", "something else", "not work saved by"),
        ('"route": "moves"\n }\n}', '"rou', "not JSON at line 10"),
        ('"turn"', '"dance"', "is not one of watch, turn"),
        ('"route"', '"rout"', "is not one of source"),
        ('["swap", 0, 1', '["swap", 0, 9', "move 3 cannot be made"),
        ('["swap"', '["finish"', "move 3 cannot be made"),
        ('"step": 2', '"step": -1', "step is not a whole number"),
        ('[["s", "0"], ["0", "s + 1"]]', '{"Q": 1}', "damaged"),
        ('"SmithForm"', '"RootLocus"', "belongs to the lab “RootLocus”"),
        ('"moves"\n', "[" * 5000, "not JSON"),
    ],
    ids=lambda text: text[:20],
)
def test_a_damaged_or_newer_file_changes_nothing(lab, tmp_path, old, new, told):
    lab.set(source="s, 1; 1, 2s", mode="turn", moves=[["swap", 0, 1, "row"]])
    before, picker = lab.work, lab.picker.value
    assert old in SAMPLE.read_text()
    (tmp_path / "work.json").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(ml.InputError, match=told):
        lab.load(tmp_path / "work.json")
    assert (lab.work, lab.picker.value, lab.error) == (before, picker, None)


def test_a_link_carries_the_same_work():
    work = Work.from_json(SAMPLE.read_text())
    assert Work.from_query(work.to_query()) == work
    assert Work.from_query("theme=dark") is None


def test_a_link_survives_being_rewritten_by_a_hub():
    work = Work("RootLocus", {"source": "1/(2 s + 1)"}, 0)
    assert Work.from_query(urlencode(parse_qsl(work.to_query()))) == work


def test_the_gallery_opens_work_in_its_own_lab():
    gallery = ml.labs.Gallery()
    gallery.lab.on_open(Work.from_json(SAMPLE.read_text()))
    assert gallery.lab.title == "Smith form"
    assert len(gallery.lab.turn.value) == 4


def test_an_offered_file_is_withdrawn_when_the_work_changes(lab):
    lab.share.buttons["Save"].click()
    assert 'download="smith-form.json"' in lab.share.offers.value
    lab.set(source="s^2")
    assert lab.share.offers.value == ""
