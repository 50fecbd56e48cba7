"""What a notebook shows for a model, a result, an evidence and a study."""

import base64
import io
import re
import subprocess
import sys
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import wl_explorer as wl
from wl_explorer.families.registry import FAMILIES

MARKUP = "<i>&x"


def pictures(html):
    found = re.findall(r'src="data:image/[a-z+]+;base64,([^"]+)"', html)
    assert len(found) == html.count("src=")  # so nothing is fetched
    return [base64.b64decode(each) for each in found]


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_a_model_shows_its_data_and_statistics(family):
    model = family.model()
    model.make_square(8)
    html = model._repr_html_()
    assert len(pictures(html)) == 1
    assert all(f">{name}<" in html and f">{n:,}<" in html for name, n in model.statistics.items())


def test_a_lattice_is_drawn_the_right_way_up():
    model = wl.Ising(data=[[1, 1, 1], [1, -1, -1]])
    (picture,) = pictures(model._repr_html_())
    light = np.array(Image.open(io.BytesIO(picture)).convert("L")) > 128
    assert np.array_equal(light, model.spins > 0)


def test_names_from_the_data_are_escaped():
    graph = nx.relabel_nodes(nx.path_graph(4), {0: MARKUP})
    model = wl.Network(data=graph, attributes={MARKUP: [1, 2, 4, 3]}, terms=[f"nodecov:{MARKUP}"])
    for shown in model, wl.fit(model, "exact"):
        assert MARKUP not in shown._repr_html_()
        assert "nodecov:&lt;i&gt;&amp;x" in shown._repr_html_()
    assert MARKUP in ElementTree.fromstring(pictures(model._repr_html_())[0]).itertext()


def test_a_large_network_shows_its_degrees():
    html = wl.Network(data=nx.path_graph(5000), terms="edges")._repr_html_()
    assert "5,000 nodes and 4,999 ties" in html
    assert b"nodes by number of ties" in pictures(html)[0]
    assert len(html) < 10_000


def test_unusable_settings_show_as_a_warning():
    model = wl.Network()
    model.terms = []
    assert "at least one term" in model._repr_html_()


def test_a_result_shows_its_verdict_and_posterior():
    model = wl.Ising(rows=8, cols=8)
    result = wl.fit(model, "exact")
    html = result._repr_html_()
    assert ">converged<" in html
    assert f">{result.mean['theta']:#.4g}<" in html
    assert len(pictures(html)) == 1
    assert f">{wl.evidence(result).estimate:,.2f}<" in wl.evidence(result)._repr_html_()
    failed = wl.fit(model, max_iterations=10)._repr_html_()
    assert ">not converged<" in failed
    assert "Warning" in failed


def test_a_pinned_term_shows_as_infinite():
    groups = {"side": ["a", "b"] * 3}
    model = wl.Network(data=nx.path_graph(6), attributes=groups, terms="edges,nodematch:side")
    assert ">−∞<" in wl.fit(model, "exact")._repr_html_()


def test_a_study_shows_its_summary():
    methods = {MARKUP: {"method": "pseudo-likelihood"}}
    html = wl.study(wl.Ising(rows=8, cols=8), methods, repeats=3, progress=False)._repr_html_()
    assert all(text in html for text in ("3 of 3 runs", ">coverage<", "&lt;i&gt;&amp;x"))


@pytest.mark.slow
def test_showing_a_model_imports_no_plotting_library():
    code = (
        "import sys, wl_explorer as wl; wl.Ising(data=[[1, 0], [0, 0]])._repr_html_();"
        "print(sorted({'panel', 'holoviews', 'bokeh'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
