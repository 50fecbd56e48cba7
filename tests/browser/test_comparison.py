"""The comparison and the study panel, in real Chromium."""

import pandas as pd
import pytest
from browsing import PATIENCE, LiveView
from playwright.sync_api import expect


def drag(page, slider, share):
    """From its middle to this share of its length."""
    box = page.get_by_role("slider", name=slider, exact=True).bounding_box()
    y = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + box["width"] / 2, y)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * share, y, steps=12)
    page.mouse.up()


@pytest.mark.slow
def test_dragging_theta0_brings_the_failure_and_its_explanation(page, server):
    page.goto(f"{server.url}?view=compare")
    view, patiently = LiveView(page), {"timeout": PATIENCE * 1000}
    view.expect_status("2 of 2 methods converged")
    expect(page.get_by_role("note")).to_contain_text("one point is enough")
    view.until(lambda: view.plotted("exact")[0]["y"])
    assert max(view.plotted("single-shot line")[0]["y"]) < 0.5
    held = page.get_by_role("row", name="Wang–Landau").inner_text()

    drag(page, "θ₀", 0.1)
    expect(page.get_by_role("alert")).to_contain_text("no maximum", **patiently)
    expect(page.get_by_role("alert")).to_contain_text("outside the convex hull")
    view.expect_status("1 of 2 methods converged")
    assert max(view.plotted("single-shot line")[0]["y"]) > 10
    assert abs(max(view.plotted("wang-landau line")[0]["y"])) < 0.1
    assert view.plotted("remarks")[0]["text"] == ["no maximum"]
    assert page.get_by_role("row", name="Wang–Landau").inner_text() == held

    page.get_by_label("MCMC-MLE, iterated").check()
    view.expect_status("2 of 3 methods converged")
    expect(page.get_by_role("row", name="iterated")).to_contain_text("done")
    boxes = view.plot_boxes()
    assert len(boxes) == 5
    assert all(b["y"] + b["height"] <= 768 and b["x"] + b["width"] <= 1366 for b in boxes)
    view.press("Put θ₀ back")
    view.expect_status("3 of 3 methods converged")


@pytest.mark.slow
def test_a_study_can_be_cancelled_left_and_downloaded(page, server):
    page.goto(f"{server.url}?view=study&example=network")
    view = LiveView(page)
    view.expect_status("Ready")
    page.get_by_label("Exchange").check()
    view.press("Start study")
    expect(page.get_by_role("alert")).to_contain_text("no perfect sampler", timeout=60_000)

    page.get_by_label("Exchange").uncheck()
    page.get_by_label("Wang–Landau").uncheck()
    view.nudge("Repeats", "End")
    view.press("Start study")
    view.until(lambda: view.plotted("centres") and view.plotted("centres")[0]["x"])
    view.press("Cancel")
    view.expect_status("Stopped")
    finished = int(page.locator("div.status b").inner_text().split()[1].replace(",", ""))

    view.press("Explore")
    view.expect_status("Ready: press Run")
    view.press("Study")
    view.expect_status(f"Stopped: {finished:,} of 2,000")
    with page.expect_download() as download:
        page.get_by_text("Download CSV").click()
    assert len(pd.read_csv(download.value.path())) == 4 * finished > 0
