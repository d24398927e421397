import socket
import subprocess
import sys
import zipfile

import pytest

from mimolab.cli import lesson_folder, main


def test_lessons_are_copied_but_never_over_a_learners_edits(tmp_path, capsys):
    folder = tmp_path / "my course" / "lessons"
    main(["lessons", str(folder), "--copy-only"])
    names = sorted(path.name for path in lesson_folder().glob("*.ipynb"))
    assert sorted(path.name for path in folder.iterdir()) == names
    edited, deleted = folder / names[0], folder / names[1]
    edited.write_text("mine")
    deleted.unlink()
    main(["lessons", str(folder), "--copy-only"])
    assert edited.read_text() == "mine"
    assert deleted.read_bytes() == (lesson_folder() / names[1]).read_bytes()
    assert f"Left {len(names) - 1} as they were" in capsys.readouterr().out


def test_a_folder_that_cannot_be_made_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(SystemExit, match="cannot be copied"):
        main(["lessons", str(tmp_path / "file"), "--copy-only"])


def test_a_busy_port_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        with pytest.raises(SystemExit, match=f"port {port} cannot be used"):
            main(["--port", str(port), "--no-browser"])


def test_a_port_out_of_range_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["--port", "70000"])
    assert "not a port" in capsys.readouterr().err


def test_the_wheel_carries_the_lessons_and_the_style_sheet(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=lesson_folder().parent, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path)
    script = (
        "import mimolab.cli; mimolab.cli.main(['lessons', '--copy-only']);"
        "mimolab.labs.SmithForm(); print(mimolab.cli.lesson_folder())"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert str(tmp_path / "mimolab" / "lessons") in run.stdout, run.stderr
    assert (tmp_path / "mimolab-lessons" / "00-tour.ipynb").is_file()


def test_importing_the_package_loads_no_heavy_library():
    heavy = "{'sympy', 'scipy', 'matplotlib', 'ipywidgets'}"
    script = f"import sys, mimolab; mimolab.smith_form('s, 1'); print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
