"""A replay, opened from its file in real Chromium."""

import networkx as nx
import numpy as np
from browsing import LiveView
from playwright.sync_api import expect

import wl_explorer as wl

MARKUP = "</script><img src=x onerror=alert(1)>"


def test_it_plays_and_scrubs_offline_and_names_stay_text(page, tmp_path):
    graph = nx.relabel_nodes(nx.cycle_graph(6), {0: MARKUP})
    graph.add_edge(1, 3)
    model = wl.Network(
        data=graph, attributes={MARKUP: list("aaabbb")}, terms=["edges", f"nodematch:{MARKUP}"]
    )
    result = wl.replay(model, tmp_path / "run.html", draws=2000, precision=None)
    assert (tmp_path / "run.html").stat().st_size < 6_000_000

    page.on("dialog", lambda dialog: page.evaluate("throw 'a name ran as code'"))
    page.goto((tmp_path / "run.html").as_uri())
    view = LiveView(page)
    view.press("Play")
    view.until(lambda: view.iteration() > 2)
    view.press("Pause")
    view.nudge("Position in the run", "End")
    view.expect_status("Converged" if result.converged else "Not converged")
    expect(page.locator("tbody td").first).to_have_text(
        f"{result.mean['edges']:.2f}".replace("-", "−")
    )
    expect(page.locator("tbody th").nth(2)).to_have_text(f"nodematch:{MARKUP}")
    assert np.ptp(view.plotted("particles")[0]["y"]) > 1
    view.nudge("Position in the run", "Home")
    view.expect_status("Ready")
    assert np.ptp(view.plotted("particles")[0]["y"]) == 0
    assert page.locator("img").count() == 0
