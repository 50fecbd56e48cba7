"""The live view in a notebook cell."""

import os
import sys
from typing import Any

import panel as pn

from wl_explorer.app.seat import Seat
from wl_explorer.app.views.comparison import Comparison, new_race
from wl_explorer.app.views.explorer import Explorer
from wl_explorer.app.views.live import LiveView
from wl_explorer.app.widgets.base import Box, box
from wl_explorer.errors import InputError
from wl_explorer.methods.wang_landau.recipes import watchable
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.models.base import Model, require_model


def _live_view(subject: Model | WangLandau, view: str, settings: dict[str, Any]) -> LiveView:
    if view not in ("explore", "compare"):
        raise InputError(f"view must be 'explore' or 'compare', not {view!r}.")
    if not isinstance(subject, WangLandau):
        require_model(subject)
        if view == "compare":
            return Comparison(new_race(subject, **settings), Seat())
        return Explorer(watchable(subject, **settings), Seat())
    if settings or view == "compare":
        raise InputError("A sampler brings its own settings, and is shown alone. Give its model.")
    return Explorer(subject, Seat())


def notebook_view(subject: Model | WangLandau, view: str, **settings: Any) -> Box:
    """The controls above the plots, with the first frame already painted."""
    # Otherwise each kernel numbers its models from the same start, and a second notebook's view in
    # one JupyterLab page stays blank.
    os.environ.setdefault("BOKEH_SIMPLE_IDS", "no")
    shown = _live_view(subject, view, settings)
    shown.paint_now()
    ipython = sys.modules.get("IPython")
    if ipython and ipython.get_ipython():
        pn.extension(inline=True)  # the scripts go into the output, so no network is needed
    return box("output", shown.settings, shown.stage)
