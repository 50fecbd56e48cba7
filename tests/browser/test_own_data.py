"""Uploads and downloads, in real Chromium."""

import runpy
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from browsing import visit
from PIL import Image
from playwright.sync_api import expect

import wl_explorer as wl

SAMPLES = Path(__file__).parents[2] / "assets" / "samples"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.mark.slow
def test_a_picture_a_broken_file_and_the_downloads(page, server, tmp_path, monkeypatch):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    view = visit(page, f"{server.url}?example=image&speed=max")
    view.press("Your data")
    view.upload(SAMPLES / "moon_noisy.png", "64 × 64 pixels")
    expect(page.get_by_role("dialog")).to_contain_text("Rescaled the grey values")
    view.press("Use these data")
    view.until(lambda: "data=uploaded" in page.url)
    view.nudge("Iterations a frame", "End")
    view.press("Run")
    view.expect_status("Converged")
    finished = view.iteration()

    view.press("Your data")
    (tmp_path / "cut.png").write_bytes((SAMPLES / "moon_noisy.png").read_bytes()[:900])
    view.upload(tmp_path / "cut.png", "damaged")
    (tmp_path / "huge.csv").write_bytes(b"1," * 11 * 2**20)
    view.upload(tmp_path / "huge.csv", "larger than the limit of 20 MB")
    expect(page.get_by_role("button", name="Use these data")).to_be_disabled()
    view.press("close")
    assert view.iteration() == finished

    view.press("Share or save")
    files = {
        name: view.download(name, tmp_path) for name in ("Denoised", "Draws", "State", "Report")
    }
    clean = np.array(Image.open(SAMPLES / "moon_clean.png").convert("L"))
    assert np.mean(np.array(Image.open(files["Denoised"])) != clean) < 0.01
    view.press("Copy as Python")
    (tmp_path / "copied.py").write_text(page.evaluate("navigator.clipboard.readText()"))
    monkeypatch.chdir(SAMPLES)
    repeated = runpy.run_path(tmp_path / "copied.py")["result"].draws
    assert repeated.equals(wl.load(files["State"]).result().draws)
    assert np.allclose(pd.read_csv(files["Draws"], index_col="draw"), repeated)

    view = visit(page, server.url)
    view.press("Your data")
    view.upload(files["State"], f"a saved run, at iteration {finished:,}")
    view.press("Use these data")
    view.expect_status("Converged")
    expect(page.locator("tbody td").first).to_have_text(f"{repeated['theta'].mean():.3f}")

    page.goto(files["Report"].as_uri())
    expect(page.get_by_text("Converged.")).to_be_visible()
    expect(page.locator(".bk-Canvas")).to_have_count(7, timeout=30_000)  # 2 pictures and 5 plots


@pytest.mark.slow
def test_a_network_with_two_relations_and_names_that_look_like_markup(page, server, tmp_path):
    page.on("dialog", lambda dialog: page.evaluate("throw 'a name ran as code'"))
    ties = pd.read_csv(SAMPLES / "birds_edges.csv").replace("Jay", MARKUP)
    both = pd.concat([ties.assign(relation="flock"), ties[:3].assign(relation="<b>nest")])
    both.to_csv(tmp_path / "ties.csv", index=False, sep=";", encoding="utf-16")
    nodes = pd.read_csv(SAMPLES / "birds_nodes.csv").replace("Jay", MARKUP)
    nodes.rename(columns={"habitat": "<i>home"}).to_excel(tmp_path / "nodes.xlsx", index=False)

    view = visit(page, f"{server.url}?example=network")
    view.press("Your data")
    view.upload(tmp_path / "ties.csv", "several relations")
    view.choose("Relation", "flock")
    view.upload(tmp_path / "nodes.xlsx", "24 nodes and 44 ties", picker=1)
    view.press("Use these data")
    page.get_by_role("checkbox", name="nodematch:<i>home").check()
    page.get_by_role("checkbox", name="gwesp").uncheck()
    view.until(lambda: page.locator("tbody th").last.inner_text() == "exact")
    view.nudge("Iterations a frame", "End")
    view.press("Run")
    view.expect_status("Converged")
    expect(page.locator("tbody th").nth(2)).to_have_text("nodematch:<i>home")

    nodes = (view.plotted("names") + view.plotted("nodes"))[0]
    view.point_at(nodes, [label.partition("\n")[0] for label in nodes["label"]].index(MARKUP))
    expect(page.locator(".bk-tooltip-content")).to_contain_text(MARKUP)
    expect(page.locator(".bk-tooltip-content")).to_contain_text("<i>home: ")
    page.get_by_role("tab", name="Goodness of fit").click()
    view.until(lambda: len(view.plotted("counts")) == 3 and view.plotted("counts")[0]["y"])
    assert sum(view.plotted("counts")[0]["y"]) == 24


@pytest.mark.slow
def test_a_directed_network_with_unseen_pairs_takes_typed_terms(page, server, tmp_path):
    graph = nx.gnp_random_graph(10, 0.3, 1, directed=True)
    nx.to_pandas_edgelist(graph).to_csv(tmp_path / "ties.csv", index=False)
    (tmp_path / "unseen.csv").write_text("source,target\n{},{}\n".format(*min(nx.non_edges(graph))))
    view = visit(page, f"{server.url}?example=network")
    view.press("Your data")
    page.get_by_role("checkbox", name="Directed").check()
    view.upload(tmp_path / "ties.csv", f"{len(graph.edges)} directed ties")
    expect(page.get_by_text("To the nodes in")).to_be_hidden()
    view.upload(tmp_path / "unseen.csv", "1 pair unseen", picker=2)
    view.press("Use these data")
    view.until(lambda: view.plotted("unseen") and view.plotted("arrows")[0]["x0"])

    typed = page.get_by_role("textbox", name="type the terms")
    typed.fill(MARKUP)
    typed.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text(MARKUP)
    expect(typed).to_have_value(MARKUP)
    typed.fill("edges + istar(2)")
    typed.press("Enter")
    expect(page.get_by_role("checkbox", name="istar2")).to_be_checked()
    expect(page.get_by_role("checkbox", name="mutual")).not_to_be_checked()
    view.press("More settings")
    view.press("Fewer settings")
    expect(page.get_by_role("combobox", name="Update of c")).to_be_hidden()


@pytest.mark.slow
def test_columns_are_chosen_beside_a_preview_and_gaps_are_filled(page, server, tmp_path):
    rows = ["Mentor,Pupil,Paid", f"Al,{MARKUP},yes", "Al,Cy,no", "Cy,Di,yes", "Di,Ed,yes"]
    (tmp_path / "ties.csv").write_text("\n".join(row.rsplit(",", 1)[0] for row in rows))
    view = visit(page, f"{server.url}?example=network")
    dialog = page.get_by_role("dialog")
    view.press("Your data")
    view.upload(tmp_path / "ties.csv", "may be a header")
    expect(page.get_by_role("region", name="The first rows")).to_contain_text(MARKUP[:20])
    view.choose("Ties run from", "1: Mentor")
    page.get_by_role("checkbox", name="2: Pupil").check()
    expect(dialog).to_contain_text("5 nodes and 4 ties")
    view.choose("The first row is", "A tie")
    expect(dialog).to_contain_text("7 nodes and 5 ties")

    (tmp_path / "paid.csv").write_text("\n".join(["from,to,Paid", *rows[1:]]))
    view.upload(tmp_path / "paid.csv", "5 nodes and 4 ties")
    view.choose("Relation", "Paid")
    expect(dialog).to_contain_text("5 nodes and 3 ties")

    noisy = wl.NoisyImage(rows=20, cols=20).noisy.copy()
    noisy[:5, :4] = -9999
    np.savetxt(tmp_path / "gaps.txt", noisy)
    view.choose("Read it as", "A noisy image")
    view.upload(tmp_path / "gaps.txt", "no value: 20 of 400")
    view.press("Use these data")
    expect(page.get_by_text("Pink has no value")).to_be_visible()
