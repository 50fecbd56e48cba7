"""The served page, in real Chromium."""

import time
from pathlib import Path

import psutil
import pytest
from browsing import free_port, serving, visit
from playwright.sync_api import expect

import wl_explorer as wl


@pytest.mark.parametrize(
    ("example", "true_theta", "data"),
    [
        ("ising", "True θ", "picture"),
        pytest.param("image", "True θ", "picture", marks=pytest.mark.slow),
        pytest.param("network", "True θ, edges", "ties", marks=pytest.mark.slow),
    ],
)
def test_each_example_runs_and_follows_the_four_widgets(page, server, example, true_theta, data):
    view = visit(page, f"{server.url}?example={example}")
    view.check_the_four_widgets(true_theta, data)
    assert page.evaluate("document.documentElement.scrollHeight") <= 768
    boxes = view.plot_boxes()
    assert len(boxes) == page.locator(".bk-Canvas").count()
    assert all(b["y"] + b["height"] <= 768 and b["x"] + b["width"] <= 1366 for b in boxes)


@pytest.mark.slow
def test_a_run_to_the_end_shows_the_librarys_answer_on_every_tab(page, server):
    view = visit(page, f"{server.url}?d=20&speed=max")  # as released: 64 × 64, from a pilot
    view.press("Run")
    view.expect_status("Converged")
    mean = wl.fit(wl.Ising(), estimator="kernel").mean["theta"]
    expect(page.locator("tbody td").first).to_have_text(f"{mean:.4f}")
    assert view.plotted("trace") == []  # hidden plots do not exist
    page.get_by_role("tab", name="Traces").click()
    view.until(lambda: view.plotted("trace") and len(view.plotted("trace")[0]["y"]) > 100)
    page.get_by_role("tab", name="Particles").click()
    view.until(lambda: view.plotted("visits") and len(view.plotted("visits")[0]["top"]) == 20)

    view.nudge("d", "Home")
    view.expect_status("Not converged")
    expect(page.get_by_role("alert")).to_contain_text("barely overlap")


@pytest.mark.slow
def test_a_bad_link_another_example_and_an_error(page, server):
    view = visit(page, f"{server.url}?example=<b>x")
    expect(page.get_by_role("alert")).to_contain_text("no example “<b>x”")
    view.press("Social network")
    view.until(lambda: view.plotted("ties") and "example=network" in page.url)
    view.press("More settings")
    view.press("Run")
    view.nudge("d", "Home")
    view.choose("Particles", "grid")
    view.expect_status("Paused by an error")
    expect(page.locator(".trouble[role=alert]")).to_contain_text("needs d of 16 or more")
    page.get_by_label("By the paper's own recipe").check()
    view.expect_status("Ready")
    assert view.reading("d") == "400"


@pytest.mark.slow
def test_a_typed_seed_draws_new_data_and_a_bad_one_is_put_back(page, server):
    view = visit(page, server.url)
    view.press("More settings")
    field = page.get_by_label("Data seed")
    for typed, seed in ("2", 2), ("two", 2), ("3", 3):
        field.fill(typed)
        field.press("Enter")
        expect(field).to_have_value(str(seed))
        energy = wl.Ising(rows=32, cols=32, seed=seed).statistics["interaction"]
        expect(page.locator(".card h2").first).to_contain_text(f"E = {energy:,}", timeout=60_000)


@pytest.mark.slow
def test_closing_the_tab_stops_its_work(page, server):
    view = visit(page, f"{server.url}?example=network&preset=paper&speed=max")  # half a minute
    view.press("Run")
    view.until(lambda: view.iteration() > 0)
    page.close()
    # Waiting is not enough, since the run would end by itself: count the CPU time that it gets.
    process, busy = psutil.Process(server.pid), 0.0
    process.cpu_percent()
    while time.sleep(1) or (share := process.cpu_percent() / 100) > 0.1:
        busy += share
        assert busy < 10


@pytest.mark.slow
def test_panel_serve_starts_it_too(page, tmp_path):
    port, folder = free_port(), Path(wl.__file__).parent / "app"
    arguments = ["panel", "serve", str(folder), "--address", "127.0.0.1", "--port", str(port)]
    with serving(
        [*arguments, "--allow-websocket-origin", f"localhost:{port}"], port, tmp_path / "log"
    ):
        view = visit(page, f"http://localhost:{port}/app?example=image")
        view.press("Step")
        view.until(lambda: view.iteration() == 1)
        assert len(view.plotted("picture")) == 4
