"""A replay's file. tests/browser/test_replay.py plays one."""

import base64
import gzip
import json
import re

import pytest

import wl_explorer as wl
from wl_explorer.exports import replay
from wl_explorer.methods.wang_landau.recipes import NOTHING, recipe_settings


def recording(path):
    packed = re.search(r'id="recording">([^<]*)<', path.read_text("utf-8"))[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def statuses(path):
    return [each["text/status"] for each in recording(path)["changes"] if "text/status" in each]


def test_it_records_a_run_from_nothing_and_returns_the_result(tmp_path):
    model = wl.Ising(rows=8, cols=8)
    result = wl.replay(model, tmp_path / "run.html", d=12)
    same = wl.fit(model, **recipe_settings(NOTHING, model) | {"d": 12})
    assert result.draws.equals(same.draws)
    lines = statuses(tmp_path / "run.html")
    assert ("Ready: press Play" in lines[0], "<b>Converged" in lines[-1]) == (True, True)


def test_a_recording_that_is_too_large_loses_frames_but_not_its_end(tmp_path, monkeypatch):
    model, path = wl.Ising(rows=8, cols=8), tmp_path / "run.html"
    wl.replay(model, path)
    whole, limit = recording(path), path.stat().st_size - 200_000
    monkeypatch.setattr(replay, "LARGEST_REPLAY", limit)
    wl.replay(model, path)
    short = recording(path)
    assert path.stat().st_size <= limit
    lengths = [each["seconds"] * len(each["changes"]) for each in (whole, short)]
    assert lengths[1] == pytest.approx(lengths[0], abs=2 * short["seconds"])
    assert "<b>Converged" in statuses(path)[-1]


def test_the_command_writes_a_failed_run_too_and_says_so(run, tmp_path):
    status, _, errors = run("replay ising --out run.html --max-iterations 500")
    assert (status, "did not flatten" in errors) == (3, True)
    assert "did not flatten" in recording(tmp_path / "run.html")["changes"][-1]["text/trouble"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("ising", "--out"),
        ("ising --out nowhere/run.html", "folder that exists"),
        ("ising x.csv --out x.csv", "named twice"),
        ("ising --out run.html --max-iterations 0", "1 or more"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_lost(run, tmp_path, options, words):
    (tmp_path / "x.csv").write_text("1,0\n0,1\n")
    status, _, errors = run(f"replay {options}")
    assert (status, words in errors) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["1,0\n0,1\n"]
