"""The live view in a notebook cell."""

import json
import os
import sys
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.models.esm import ReactiveESM
from panel_material_ui.base import BUNDLE_PATH

from wl_explorer.app.page import THEME
from wl_explorer.app.views.comparison import Comparison, new_race
from wl_explorer.app.views.explorer import Explorer, watchable
from wl_explorer.app.views.live import LiveView
from wl_explorer.errors import InputError
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.models.base import Model, require_model

_HEIGHT = 660
_SHARE_BUNDLE = """globalThis.wlMaterialBundle ??= URL.createObjectURL(
    new Blob([{}], {{type: "text/javascript"}}))"""
_USE_BUNDLE = "export default (await importShim(globalThis.wlMaterialBundle)).default"


class _Output(pn.Column):
    """Holds the widgets' script once. Inlined for each widget, it makes an output of 30 MB."""

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        model: Any = super()._get_model(doc, root, parent, comm)
        if comm:
            for component in model.select({"type": ReactiveESM}):
                if component.bundle not in (None, "url"):
                    component.esm = _USE_BUNDLE
        return model


def _live_view(subject: Model | WangLandau, view: str, settings: dict[str, Any]) -> LiveView:
    if view not in ("explore", "compare"):
        raise InputError(f"view must be 'explore' or 'compare', not {view!r}.")
    if not isinstance(subject, WangLandau):
        require_model(subject)
        if view == "compare":
            return Comparison(new_race(subject, **settings), across=True)
        return Explorer(watchable(subject, **settings), across=True)
    if settings or view == "compare":
        raise InputError("A sampler brings its own settings, and is shown alone. Give its model.")
    return Explorer(subject, across=True)


def notebook_view(subject: Model | WangLandau, view: str, **settings: Any) -> pn.viewable.Viewable:
    """The controls above the plots, with the first frame already painted."""
    # Otherwise each kernel numbers its models from the same start, and a second notebook's view in
    # one JupyterLab page stays blank.
    os.environ.setdefault("BOKEH_SIMPLE_IDS", "no")
    explorer = _live_view(subject, view, settings)
    explorer.paint_now()
    ipython = sys.modules.get("IPython")
    if ipython and ipython.get_ipython():
        from IPython.display import Javascript, display

        pn.extension(inline=True)  # the scripts go into the output, so no network is needed
        display(Javascript(_SHARE_BUNDLE.format(json.dumps(BUNDLE_PATH.read_text("utf-8")))))
    # A Material container keeps its height around children that stretch, and sets the colours.
    stage = pmui.Row(explorer.stage, height=_HEIGHT, width_policy="max", height_policy="fixed")
    themed = pmui.Column(explorer.settings, stage, sizing_mode="stretch_width", theme_config=THEME)
    return _Output(themed, sizing_mode="stretch_width", styles={"background": "white"})
