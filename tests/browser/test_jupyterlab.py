"""``wl.explore`` in a cell of real JupyterLab."""

import json
import os
import secrets

import nbformat
import pytest
from browsing import PATIENCE, LiveView, free_port, serving
from playwright.sync_api import expect

QUIET = {"@jupyterlab/apputils-extension/notification": {"fetchNews": "false"}}


@pytest.mark.slow
def test_the_live_view_in_jupyterlab(page, tmp_path):
    cell = nbformat.v4.new_code_cell("import wl_explorer as wl\nwl.explore(wl.Ising())")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), tmp_path / "live.ipynb")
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
    environment = os.environ | {name: str(tmp_path / folder) for name, folder in folders.items()}
    port, token = free_port(), secrets.token_hex()
    arguments = [
        *("jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"),
        f"--IdentityProvider.token={token}",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with serving(arguments, port, tmp_path / "log", cwd=tmp_path, env=environment):
        page.goto(f"http://127.0.0.1:{port}/lab/tree/live.ipynb?token={token}")
        expect(page.get_by_text("| Idle")).to_be_visible(timeout=PATIENCE * 1000)
        page.locator(".jp-Cell .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        view = LiveView(page)
        view.check_the_four_widgets()
        page.get_by_role("tab", name="Particles").click()  # new plots must not reach out either
        view.until(lambda: view.plotted("visits") and len(view.plot_boxes()) == 3)
        page.close()
