"""The live view in a notebook cell."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from wl_explorer.app.explorer import Explorer
from wl_explorer.app.page import THEME
from wl_explorer.models.base import Model


def notebook_view(model: Model, **settings: Any) -> pn.viewable.Viewable:
    """The controls beside the plots, with the first frame already painted."""
    pn.extension(inline=True)  # the scripts go into the output, so no network is needed
    explorer = Explorer(model, **settings)
    explorer.paint_now()
    return pmui.Row(
        pn.Column(explorer.settings, width=240, height=680, scroll="y-auto"),
        explorer.stage,
        sizing_mode="stretch_both",
        theme_config=THEME,
        styles={"background": "white", "height": "700px"},
    )
