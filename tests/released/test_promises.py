"""What a release offered still works. Each JSON file here is the record of one."""

import inspect
import json
from pathlib import Path

import pytest

from mimolab.classroom.saved_work import Work
from tests.released.record import flags, named, offered, problem

HERE = Path(__file__).parent
RELEASES = {file.stem: json.loads(file.read_text("utf-8")) for file in sorted(HERE.glob("*.json"))}
every_release = pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)
every_lab = pytest.mark.parametrize(
    ("name", "old"),
    [
        pytest.param(name, old, id=f"{commit}-{name}")
        for commit, release in RELEASES.items()
        for name, old in release["labs"].items()
    ],
)


@every_release
def test_every_name_is_still_there(release):
    assert all(named(path) is not None for path in release["names"])


@every_release
def test_every_call_still_fits(release):
    for path, old in release["signatures"].items():
        signature = inspect.signature(named(path))
        by_place, by_keyword = old["by place"], {name: name for name in old["by keyword"]}
        rest = {name: name for name in by_keyword if name not in by_place}
        for bound in signature.bind(*by_place, **rest), signature.bind_partial(**by_keyword):
            assert all(name == value for name, value in bound.arguments.items()), path
        signature.bind(**dict.fromkeys(old["required"]))
        assert {*old["any number"]} <= {p.kind.name for p in signature.parameters.values()}, path


@every_release
def test_every_result_keeps_its_fields(release):
    for path, (arguments, fields) in release["fields"].items():
        assert offered(named(path)(*arguments), fields) == fields, path


@every_lab
def test_a_lab_keeps_its_attributes_and_opens_saved_work_whole(name, old, tmp_path):
    lab, file = named(f"labs.{name}")(), tmp_path / "work.json"
    assert offered(lab, old["attributes"]) == old["attributes"]
    for work in old["work"]:
        file.write_text(json.dumps(work), "utf-8")
        lab.load(file)
        assert lab.error is None, work
        assert {key: lab.settings[key] for key in work["settings"]} == work["settings"]
        assert lab.stepper.position == work["step"], work


@every_release
def test_a_link_leads_to_the_same_work(release):
    for old in release["labs"].values():
        for link, work in old["links"].items():
            assert Work.from_query(link) == Work.from_json(json.dumps(work))


@every_release
def test_every_seed_keeps_its_problem(release):
    for kind, level, old in release["exercises"]:
        assert problem(kind, level) == old, (kind, level)


@every_release
def test_every_command_keeps_its_flags(release):
    for command, old in release["flags"].items():
        assert {*old} <= {*flags(command)}, command


@every_release
def test_every_lesson_keeps_its_file_name(release):
    assert {*release["lessons"]} <= {file.name for file in (HERE.parents[1] / "lessons").iterdir()}
