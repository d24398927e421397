"""The tests are laid out as the package is."""

from pathlib import Path

import mimolab

TESTS, PACKAGE = Path(__file__).parent, Path(mimolab.__file__).parent
BESIDE = {"browser", "fuzz", "released"}


def test_every_folder_of_tests_mirrors_one_of_the_package():
    folders = {file.parent.relative_to(TESTS) for file in TESTS.rglob("test_*.py")}
    assert {str(folder) for folder in folders if not (PACKAGE / folder).is_dir()} == BESIDE


def test_every_module_of_the_core_with_an_algorithm_has_its_own_tests():
    modules = {(file.parent.name, file.stem) for file in PACKAGE.glob("core/*/[!_]*.py")}
    tested = {
        (file.parent.name, file.stem.removeprefix("test_"))
        for file in TESTS.glob("core/*/test_*.py")
    }
    assert {name for _, name in modules ^ tested} == {"checkpoints", "errors", "notation"}
