"""The served page: a choice of the three examples around an Explorer."""

from typing import Any

import panel as pn
import panel_material_ui as pmui
from bokeh.themes import Theme
from panel.util import edit_readonly

from wl_explorer.app.explorer import Explorer
from wl_explorer.models.examples import EXAMPLES
from wl_explorer.plots.chart import AXIS
from wl_explorer.plots.view import ESTIMATE

TITLE = "Wang–Landau explorer"
THEME = {"palette": {"primary": {"main": ESTIMATE}}}
_LABELS = {"Ising lattice": "ising", "Noisy image": "image", "Social network": "network"}


class Visit:
    """One visitor's page. Visitors share no settings and no state."""

    def __init__(self, example: str, notice: str) -> None:
        self.explorer = Explorer(EXAMPLES[example](), notice)
        self._sidebar = pn.Column(self.explorer.settings, sizing_mode="stretch_width", margin=0)
        self._main = pn.Column(
            self.explorer.stage, sizing_mode="stretch_both", min_height=560, margin=0
        )
        chooser = pmui.RadioButtonGroup(
            options=_LABELS,
            value=example,
            size="small",
            margin=(0, 30),
            sx={
                "& .MuiToggleButton-root": {
                    "color": "white",
                    "borderColor": "rgba(255, 255, 255, 0.6)",
                    "textTransform": "none",
                    "fontSize": "15px",
                    "whiteSpace": "nowrap",
                    "px": 2,
                    "py": 0.5,
                },
                "&& .Mui-selected, && .Mui-selected:hover": {
                    "color": ESTIMATE,
                    "backgroundColor": "white",
                },
            },
        )
        chooser.param.watch(self._switch, "value")
        self.page = pmui.Page(
            title=TITLE,
            header=[chooser],
            sidebar=[self._sidebar],
            main=[self._main],
            sidebar_width=280,
            sidebar_resizable=False,
            theme_toggle=False,
            busy_indicator=None,
            theme_config=THEME,
        )
        _ignore_busy(self.page)

    def _switch(self, event: Any) -> None:
        self.explorer.close()
        self.explorer = Explorer(EXAMPLES[event.new]())
        with pn.io.hold():
            self._sidebar.objects = [self.explorer.settings]
            self._main.objects = [self.explorer.stage]
        if pn.state.location:
            pn.state.location.update_query(example=event.new)


def _ignore_busy(page: Any) -> None:
    """Stop a Page from following the server's busy flag, which it has no setting for.

    The flag flips at each message from any visitor, and each flip walks the page's whole tree of
    models: that took half of the server's time in a live run.
    """
    with edit_readonly(page):
        page.busy = False  # before 0.17 a reference, which would also keep the page alive
    translate = page._process_param_change
    page._process_param_change = lambda new: translate({k: new[k] for k in new if k != "busy"})


def build_page() -> pmui.Page:
    """A page for the visitor whose request is being served."""
    asked = pn.state.session_args.get("example", [b"ising"])[0].decode(errors="replace")
    notice = ""
    if asked not in EXAMPLES:
        notice = f"There is no example “{asked[:40]}”, so this is the Ising lattice."
    visit = Visit(asked if asked in EXAMPLES else "ising", notice)
    if pn.state.curdoc and pn.state.curdoc.session_context:
        # The Page restyles every axis, with more space than fits, unless a theme names them.
        pn.state.curdoc.theme = Theme(json={"attrs": {"Axis": AXIS}})
        pn.state.on_session_destroyed(lambda context: visit.explorer.close())
    return visit.page
