"""``wl-explorer notebooks``, up to the moment at which JupyterLab starts."""

import shutil
import socket
import sys
from pathlib import Path

import pytest
from browsing import free_port
from jupyterlab.labapp import LabApp

from wl_explorer.app.server import warm_up
from wl_explorer.course import copying
from wl_explorer.course.copying import FIRST, originals


@pytest.fixture(autouse=True)
def launches(monkeypatch):
    """The arguments of each start of JupyterLab, which is not really started."""
    started = []
    monkeypatch.setattr(LabApp, "launch_instance", started.append)
    monkeypatch.setattr(warm_up, "start_if_needed", lambda: None)
    return started


def test_it_copies_the_course_and_opens_it_on_loopback(run, launches):
    status, _, errors = run("notebooks")
    folder = Path("wl-notebooks").resolve()
    assert status == 0
    assert str(folder) in errors
    assert len(list(folder.glob("*.ipynb"))) == len(list(folder.glob("solutions/*.md"))) == 7
    assert (folder / FIRST).read_bytes() == (originals() / FIRST).read_bytes()
    assert (folder / "course" / "checking.py").is_file()
    assert not [*folder.rglob("refresh.py"), *folder.rglob("*.pyc")]
    assert {f"--ServerApp.root_dir={folder}", "--ip=127.0.0.1"} <= set(launches[0])
    assert "--no-browser" not in launches[0]


def test_it_keeps_a_students_edits_and_restores_what_was_deleted(run, launches):
    run("notebooks my/course")
    edited, deleted = Path("my/course", FIRST), Path("my/course/solutions/2.md")
    edited.write_text("mine")
    deleted.unlink()
    status, _, errors = run("notebooks my/course --no-browser")
    assert (status, edited.read_text(), deleted.is_file()) == (0, "mine", True)
    assert "files copied: 1;" in errors
    assert "--no-browser" in launches[1]


def test_an_installed_package_has_its_own_copy(run, tmp_path, monkeypatch):
    package = tmp_path / "site" / "wl_explorer" / "course"
    shutil.copytree(originals(), package / "notebooks")
    (package / "notebooks" / FIRST).write_text("from the wheel")
    (package / "notebooks" / ".ipynb_checkpoints").mkdir(exist_ok=True)
    (package / "notebooks" / ".ipynb_checkpoints" / FIRST).write_text("stale")
    monkeypatch.setattr(copying, "__file__", str(package / "copying.py"))
    assert run("notebooks here")[0] == 0
    assert [path.read_text() for path in Path("here").rglob(FIRST)] == ["from the wheel"]
    assert (
        "inside the course's originals" in run("notebooks site/wl_explorer/course/notebooks/x")[2]
    )


@pytest.mark.parametrize(("module", "name"), [("jupyterlab", "JupyterLab"), ("matplotlib", "Matp")])
def test_a_missing_package_is_named_with_its_remedy(run, monkeypatch, launches, module, name):
    monkeypatch.setitem(sys.modules, module, None)
    status, _, errors = run("notebooks")
    assert (status, launches, list(Path().iterdir())) == (2, [], [])
    assert f"need {name}" in errors
    assert "pip install" in errors


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("a-file", "a file is in the way"),
        ("a-file/below", "Name another folder"),
        ("--port 0", "from 1 to 65535"),
        ("--port 70000", "from 1 to 65535"),
    ],
)
def test_bad_input_gets_one_message(run, launches, line, words):
    Path("a-file").write_text("mine")
    status, _, errors = run(f"notebooks {line}")
    assert (status, launches, errors.count("\n")) == (2, [], 1)
    assert words in errors


def test_a_port_is_used_if_it_is_free(run, launches):
    port = free_port()
    with socket.create_server(("127.0.0.1", port)):
        assert "is not free" in run(f"notebooks --port {port}")[2]
    assert run(f"notebooks --port {port}")[0] == 0
    assert f"--port={port}" in launches[0]
