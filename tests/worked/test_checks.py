"""Every field of every kind of result is covered by a check, and no step is made unasked.

Each module of `samples` has `RESULTS`, calls by name, and `EXCEPTIONS`, which maps "Class.field"
to the reason why no check can notice a change to it. "Class.field, refused" holds only for a result
that is not solvable.
"""

import pickle
from importlib import import_module
from pathlib import Path

import pytest

import mimolab as ml
from tests.support.corruption import unchecked_claims, unnoticed

TOPICS = [
    import_module(f"tests.worked.samples.{file.stem}")
    for file in sorted(Path(__file__).with_name("samples").glob("*.py"))
]
RESULTS = {name: make for topic in TOPICS for name, make in topic.RESULTS.items()}
EXCEPTIONS = {name: why for topic in TOPICS for name, why in topic.EXCEPTIONS.items()}


def excepted(result):
    kinds = {kind.__name__ for kind in type(result).__mro__}
    fields = {name.split(".", 1)[1] for name in EXCEPTIONS if name.split(".")[0] in kinds}
    refused = not getattr(result, "solvable", True)
    return {name.removesuffix(", refused") for name in fields} if refused else fields


def kinds_of(kind):
    return {kind}.union(*map(kinds_of, kind.__subclasses__()))


def test_every_kind_of_result_has_a_sample():
    sampled = {kind for make in RESULTS.values() for kind in type(make()).__mro__}
    ours = {kind for kind in kinds_of(ml.Result) if kind.__module__.startswith("mimolab.worked")}
    assert ours - sampled == set()


@pytest.mark.parametrize("name", RESULTS)
def test_a_wrong_field_fails_a_check(name):
    result = RESULTS[name]()
    assert result.checks
    assert unnoticed(result) - excepted(result) == set()


@pytest.mark.parametrize("name", RESULTS)
def test_a_wrong_claim_in_a_verdict_fails_a_check(name):
    result = RESULTS[name]()
    assert unchecked_claims(result) - excepted(result) == set()


@pytest.mark.parametrize("name", RESULTS)
def test_steps_are_made_only_when_asked_for(name, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(ml.Step, "__init__", lambda *_, **__: pytest.fail("a step was made"))
        result = RESULTS[name]()
        assert result.checks and result.reason and repr(result)
    assert repr(pickle.loads(pickle.dumps(result)).steps) == repr(result.steps)
