"""Lessons, links, display modes and access, in real Chromium."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from browsing import LiveView, visit
from playwright.sync_api import expect

from wl_explorer.core.view import ESTIMATE
from wl_explorer.plots.palette import ON_DARK


def serious_findings(page):
    found = Axe().run(page).response["violations"]
    return [
        (rule["id"], node["html"][:200])
        for rule in found
        for node in rule["nodes"]
        if node["impact"] in ("serious", "critical")
    ]


@pytest.mark.slow
def test_an_experiment_a_pin_and_a_link(page, server):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    view = visit(page, server.url)
    view.press("Lessons")
    view.press("h too wide")
    expect(page.get_by_text("Explanation")).to_be_visible()
    page.get_by_role("tab", name="Four steps").click()
    view.press("Step")
    expect(page.get_by_text("It drew particle")).to_be_visible()
    assert view.iteration() == 1
    page.get_by_role("tab", name="Overview").click()
    view.nudge("Iterations a frame", "End")
    view.press("Run")
    view.expect_status("onverged")
    view.press("Pin")
    view.nudge("h", "Home")
    view.nudge("d")
    view.until(lambda: "d=30" in page.url and "h=auto" in page.url)
    expect(page.get_by_text("had d = 20, h = 1, and")).to_be_visible()
    view.expect_status("Converged")
    assert {len(curve["x"]) for curve in view.plotted("pinned")} == {241, 30}  # error, posterior
    answer = page.locator("tbody tr").first.inner_text()

    view.press("Share or save")
    view.press("Copy link")
    link = page.evaluate("navigator.clipboard.readText()")
    page.reload()
    view.expect_status("Ready")
    assert view.reading("d") == "30"
    view = visit(page, link.replace("experiment=wide-h&", ""))
    expect(page.get_by_text("Explanation")).to_be_hidden()
    view.press("Run")
    view.expect_status("Converged")
    assert page.locator("tbody tr").first.inner_text() == answer


@pytest.mark.slow
def test_a_keyboard_alone_runs_it_and_darkens_it(page, server):
    view = visit(page, server.url)

    def reach(role, name):
        target = page.get_by_role(role, name=name, exact=True)
        for _ in range(60):
            if target.evaluate("(element) => element.matches(':focus')"):
                return
            page.keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {name}")

    def line():
        return page.evaluate(
            """() => Bokeh.documents.flatMap((doc) => [...doc.all_models]).find(
                (m) => m.data_source?.name === "estimate")?.glyph.line_color.value"""
        )

    reach("slider", "d")
    page.keyboard.press("ArrowRight")
    view.until(lambda: "d=70" in page.url)
    reach("button", "Step")
    page.keyboard.press("Enter")
    view.until(lambda: view.iteration() == 1)
    assert line() == ESTIMATE
    reach("button", "Display")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Dark theme")).to_be_visible()
    for name in "Dark theme", "Projector mode: large type, heavy lines, fewer words":
        reach("checkbox", name)
        page.keyboard.press("Space")
    page.keyboard.press("Escape")
    view.until(lambda: "theme=dark&projector=on" in page.url and line() == ON_DARK[ESTIMATE])
    expect(page.locator("div.status b")).to_have_css("font-size", "20.8px")
    assert view.iteration() == 1
    reach("tab", "Overview")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    expect(page.get_by_text("1. Move X")).to_be_visible()
    assert serious_findings(page) == []


@pytest.mark.slow
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(page, server, theme):
    view = LiveView(page)
    for query, status in [
        ("experiment=bad-start", "Finished"),
        ("view=study", "Ready"),
        ("example=network&d=1", "Ready"),
    ]:
        page.goto(f"{server.url}?{query}&theme={theme}")
        view.expect_status(status)
        view.press("More settings")
        page.wait_for_timeout(600)  # for colours to finish fading in
        assert serious_findings(page) == []
    for name in "Lessons", "Your data", "Share or save", "Display":
        view.press(name)
        expect(page.get_by_role("dialog")).to_be_visible()
        page.wait_for_timeout(1200)
        assert serious_findings(page) == []
        view.press("close")


@pytest.mark.slow
@pytest.mark.parametrize("size", [(390, 664), (768, 1024), (1024, 768)], ids=str)
def test_on_a_phone_or_a_tablet_it_opens_on_the_data_and_nothing_is_cut_off(page, server, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    view = LiveView(page)
    for query, plots in ("example=ising", 6), ("example=image", 9), ("example=network", 9):
        visit(page, f"{server.url}?{query}")
        view.until(lambda plots=plots: len(view.plot_boxes()) == plots)
        expect(page.get_by_role("button", name="Run", exact=True)).to_be_in_viewport(ratio=1)
        expect(page.locator(".plot").first).to_be_in_viewport(ratio=0.99)
        assert view.misfits(size[0]) == []
    page.goto(f"{server.url}?view=compare")
    view.expect_status("Finished")
    assert view.misfits(size[0]) == []
