"""Everything public is documented, its example runs, and the manual's tables match the code."""

import doctest
import inspect
import re
from pathlib import Path

import numpy as np
import param
import pytest
from cogapp import Cog

import wl_explorer as wl
from wl_explorer import plots
from wl_explorer.cli import main

DOCS = Path(__file__).parents[2] / "docs"
MEMBERS = {
    wl.WangLandau: "step run result extend reset",
    wl.Ising: "exact_log_z exact_posterior",
    wl.Result: "summary quantiles to_dict to_arviz",
    wl.Study: "summary wait cancel to_dict",
}
NAMED = {name: getattr(wl, name) for name in wl.__all__}
NAMED |= {f"plots.{name}": getattr(plots, name) for name in plots.__all__}
PUBLIC = NAMED | {
    f"{owner.__name__}.{name}": getattr(owner, name)
    for owner, names in MEMBERS.items()
    for name in names.split()
}
RETURNED = {"Result", "Study", "Evidence", "InputError"}  # which a user never constructs


@pytest.mark.parametrize("name", ["wl_explorer", *PUBLIC])
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = inspect.getdoc(PUBLIC.get(name, wl)), {"wl": wl, "np": np, "plots": plots}
    example, report = doctest.DocTestParser().get_doctest(text, names, name, None, 0), []
    failed, tried = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert tried
    assert not failed, "".join(report)


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - RETURNED))
def test_every_argument_is_described(name):
    thing = PUBLIC[name]
    if isinstance(thing, param.parameterized.ParameterizedMetaclass):
        wanted = {*inspect.signature(thing.__init__).parameters} - {"settings"}
        if thing is not wl.CustomModel:  # whose arguments are all in its signature
            wanted |= {each for each in thing.param if each != "name" and each[0] != "_"}
    else:
        wanted = set(inspect.signature(thing).parameters)
    entries = re.findall(r"^(?:\*\*(\w+)|([\w, ]+) : .*)$", inspect.getdoc(thing), re.MULTILINE)
    assert wanted - {"self"} <= {each for entry in entries for each in "".join(entry).split(", ")}


def test_a_docstring_gives_the_default_that_a_fit_uses():
    sampler = wl.WangLandau(wl.Ising(rows=4, cols=4))
    assert f"tuned, {sampler.draws};" in " ".join(wl.WangLandau.__doc__.split())
    assert f"rows : int, default {wl.Ising.rows}\n" in wl.Ising.__doc__


def test_the_reference_lists_every_public_name():
    pages = "".join(page.read_text("utf-8") for page in (DOCS / "reference").glob("*.md"))
    listed = re.findall(r"auto(?:class|function|exception):: wl_explorer\.([\w.]+)", pages)
    assert sorted(listed) == sorted(NAMED)


def test_the_tables_of_settings_are_current():
    status = Cog().main(["cog", "--check", "--diff", str(DOCS / "interface.md")])
    assert status == 0, "Refresh them with: cog -r docs/interface.md"


def test_the_command_gives_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"wl-explorer {wl.__version__}\n"
