"""The notebooks as they are committed: readable without being run, small, and tidy."""

import json
import re
from pathlib import Path

import nbformat
import pytest

from course import draw
from course.exercises import EXERCISES
from wl_explorer.plots import styles as view

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def test_there_are_seven():
    assert [path.name[0] for path in NOTEBOOKS] == list("1234567")


@each_notebook
def test_its_saved_outputs_are_small_and_static(path):
    nbformat.validate(nbformat.read(path, 4))
    assert path.stat().st_size < 400_000
    for cell in cells(path, "code"):
        shown = [output.get("data", {}) for output in cell.outputs]
        assert all(set(data) <= {"text/plain", "text/html", "image/png"} for data in shown)
        assert not [
            o for o in cell.outputs if o.output_type == "error" or o.get("name") == "stderr"
        ]
        assert not re.search(r"<script|/tmp/|/home/|site-packages", json.dumps(cell.outputs))
        if re.search(r"draw\.(show|pictures|network|intervals|along_theta|cliff)\(", cell.source):
            assert any("image/png" in data for data in shown), cell.source
        if "wl.explore(" in cell.source:
            assert cell.metadata.tags == ["live"]
            assert "live view" in shown[0]["text/plain"]


@each_notebook
def test_its_exercises_are_unsolved_and_each_has_a_check(path):
    exercises = [cell for cell in cells(path, "code") if cell.metadata.get("tags") == ["exercise"]]
    assert all("return ..." in cell.source for cell in exercises)
    expected = [f"check({name})" for name, (k, _) in EXERCISES.items() if str(k) == path.name[0]]
    assert [cell.source.splitlines()[-1] for cell in exercises] == expected


@each_notebook
def test_its_links_lead_somewhere_and_its_code_uses_public_names(path):
    links = re.findall(r"\]\((.*?)\)", "".join(cell.source for cell in cells(path, "markdown")))
    assert links
    assert [link for link in links if not (FOLDER / link).is_file()] == []
    code = "\n".join(cell.source for cell in cells(path, "code"))
    assert not re.search(r"\._|wl_explorer\.", code)


def test_the_colours_are_the_apps():
    ours = draw.ESTIMATE, draw.EXACT, draw.TRUTH, draw.PARTICLES
    assert [style["color"] for style in ours] == [
        view.ESTIMATE,
        view.EXACT,
        view.TRUTH,
        view.PARTICLE,
    ]
