"""``wl-explorer notebooks`` and ``wl.explore``, in real JupyterLab and Notebook 7."""

import json
import os
import re
import secrets

import nbformat
import pytest
from browsing import PATIENCE, LiveView, free_port, serving
from playwright.sync_api import expect

from wl_explorer.course.copying import FIRST

pytestmark = pytest.mark.slow

QUIET = {"@jupyterlab/apputils-extension/notification": {"fetchNews": "false"}}
PATIENTLY = {"timeout": PATIENCE * 1000}


def write_notebook(path, code):
    cell = nbformat.v4.new_code_cell(f"import wl_explorer as wl\n{code}")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), path)


def run_the_cell(page, notebook):
    """JupyterLab drops the request while a kernel is starting, so ask until it is taken."""
    for _ in range(PATIENCE // 2):
        page.keyboard.press("Escape")  # it may have said so in a dialog
        notebook.locator(".jp-Cell .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        page.wait_for_timeout(2000)
        if re.search(r"[*\d]", notebook.locator(".jp-InputPrompt").first.inner_text()):
            return
    pytest.fail("The cell never started")


@pytest.fixture
def variables():
    """More of the environment for JupyterLab and its kernels."""
    return {}


@pytest.fixture
def lab(page, tmp_path, variables):
    """A function that opens a notebook of one cell and runs it, or else opens the course."""
    for plugin, values in QUIET.items():
        path = tmp_path / "settings" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "IPYTHONDIR": "ipython",
    }
    port, token = free_port(), secrets.token_hex()
    environment = os.environ | {name: str(tmp_path / folder) for name, folder in folders.items()}
    environment |= {"JUPYTER_TOKEN": token, **variables}

    def visit(code=None, front="lab/tree"):
        where = ""
        if code:
            write_notebook(tmp_path / "work" / "live.ipynb", code)
            where = f"{front}/live.ipynb"
        page.goto(f"http://127.0.0.1:{port}/{where}?token={token}")
        expect(page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]")).to_be_attached(
            **PATIENTLY
        )
        if code:
            run_the_cell(page, page)
        return LiveView(page)

    arguments = ["wl_explorer", "notebooks", "work", "--no-browser", "--port", str(port)]
    with serving(arguments, port, tmp_path / "log", cwd=tmp_path, env=environment):
        yield visit
        page.close()


def test_the_course_opens_with_its_figures_before_anything_is_run(page, lab):
    lab()
    expect(page.get_by_role("tab", name=FIRST)).to_be_visible()
    expect(page.locator(".jp-RenderedImage img").first).to_be_attached(**PATIENTLY)
    expect(page.locator("mjx-container").first).to_be_attached(**PATIENTLY)


@pytest.mark.parametrize(
    ("front", "variables", "kind"),
    [
        ("lab/tree", {}, "holoviews_exec"),
        ("notebooks", {}, "holoviews_exec"),
        ("lab/tree", {"VSCODE_PID": "1"}, "widget-view"),
    ],
    ids=["JupyterLab", "Notebook 7", "the path of VS Code"],
)
def test_the_live_view_works_offline_in_a_small_output(page, lab, tmp_path, front, kind):
    view = lab(
        "wl.explore(wl.Ising(rows=32, cols=32), particles='grid', start='zero', d=50)", front
    )
    view.check_the_four_widgets()
    page.get_by_role("tab", name="Particles").click()  # new plots and widgets stay offline too
    view.until(lambda: view.plotted("visits") and len(view.plot_boxes()) == 3)
    view.press("More settings")
    view.choose("Estimator of Z", "pooled")
    page.get_by_role("tab", name="Overview").click()
    expect(page.locator(".card h2").get_by_text("pooled")).to_be_visible(**PATIENTLY)

    output = page.locator(".bk-Row.output")
    output.evaluate("(element) => { element.style.width = '700px' }")
    edge = output.bounding_box()["x"] + 700
    view.until(lambda: len(view.plot_boxes()) == 6)
    view.until(lambda: all(box["x"] + box["width"] <= edge for box in view.plot_boxes()))
    assert output.evaluate("(element) => element.scrollWidth") <= 700

    path = tmp_path / "work" / "live.ipynb"
    page.locator(".jp-Cell .cm-content").first.click()
    page.keyboard.press("Control+s")
    view.until(lambda: kind in path.read_text())
    assert path.stat().st_size < 4_000_000


def test_the_comparison_and_then_a_second_notebook(page, lab, tmp_path):
    view = lab("wl.explore(wl.Ising(), view='compare', rivals=['pseudo-likelihood'])")
    view.expect_status("3 of 3 methods converged")
    expect(page.get_by_role("note")).to_contain_text("one point is enough")
    view.nudge("θ₀", "Home")
    expect(page.get_by_text("MCMC-MLE fails from this θ₀")).to_be_visible(**PATIENTLY)
    view.expect_status("2 of 3 methods converged")
    view.press("Put θ₀ back")
    view.expect_status("3 of 3 methods converged")

    write_notebook(tmp_path / "work" / "other.ipynb", "wl.explore(wl.Ising())")
    page.get_by_role("button", name="Refresh the file browser").click()
    page.get_by_text("other.ipynb", exact=True).dblclick()
    other = page.get_by_role("tabpanel").filter(has_text="wl.explore(wl.Ising())")
    run_the_cell(page, other)
    other.get_by_role("button", name="Step", exact=True).click(**PATIENTLY)
    expect(other.locator("div.status b")).to_contain_text("Paused", **PATIENTLY)
