"""Painting the data with a mouse, and tying two nodes with a finger, in real Chromium."""

import pytest
from browsing import visit
from playwright.sync_api import expect

from wl_explorer.families.network.layout import HEIGHT, WIDTH

pytestmark = pytest.mark.slow


def start_editing(view):
    view.press("Edit the data")
    plot = view.page.locator(".drawn-on .bk-Canvas")
    view.until(lambda: plot.count() and plot.bounding_box()["height"] > 150)
    return plot


def test_a_drag_paints_the_lattice_and_z_is_kept(page, server):
    view = visit(page, f"{server.url}?rows=16&cols=16&speed=max")
    view.press("Run")
    view.expect_status("Converged")
    first, box = view.plotted("picture")[0], start_editing(view).bounding_box()
    page.mouse.move(box["x"] + 3, box["y"] + 3)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] + 40, box["y"] + 3, steps=3)
    page.mouse.up()
    expect(page.get_by_role("status")).to_contain_text("so it was kept")
    painted = view.plotted("picture")[0]["image"]  # whose top row comes last
    assert painted[:-16] == first["image"][:-16]
    assert set(painted[-16:]) == {256 - first["image"][-16]}
    view.press("Undo")
    view.until(lambda: view.plotted("picture")[0] == first)


def test_two_taps_on_a_phone_add_a_tie(browser, server):
    with browser.new_context(viewport={"width": 390, "height": 800}, has_touch=True) as phone:
        view = visit(phone.new_page(), f"{server.url}?example=network&terms=edges")
        plot = start_editing(view)
        view.until(lambda: view.plotted("names")[0]["x"])
        nodes, box = view.plotted("names")[0], plot.bounding_box()
        for k in 0, 8:
            across, down = nodes["x"][k] / WIDTH, 1 - nodes["y"][k] / HEIGHT
            view.page.touchscreen.tap(
                box["x"] + across * box["width"], box["y"] + down * box["height"]
            )
        view.until(lambda: len(view.plotted("ties")[0]["x0"]) == 16)
        assert view.misfits(390) == []
