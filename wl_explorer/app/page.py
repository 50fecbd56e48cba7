"""The served page: a choice of three examples, and of three views of each."""

from typing import Any

import panel as pn
import panel_material_ui as pmui
from bokeh.themes import Theme
from panel.util import edit_readonly

from wl_explorer.app.comparison import Comparison
from wl_explorer.app.explorer import Explorer
from wl_explorer.app.live import LiveView
from wl_explorer.app.study_view import Bench, StudyView
from wl_explorer.errors import InputError
from wl_explorer.models.examples import EXAMPLES
from wl_explorer.plots.chart import AXIS
from wl_explorer.plots.view import ESTIMATE

TITLE = "Wang–Landau explorer"
THEME = {"palette": {"primary": {"main": ESTIMATE}}}
_EXAMPLES = {"Ising lattice": "ising", "Noisy image": "image", "Social network": "network"}
_VIEWS = {"Explore": "explore", "Compare methods": "compare", "Study": "study"}


class Visit:
    """One visitor's page. Visitors share no settings and no state."""

    def __init__(self, example: str, view: str, notice: str) -> None:
        self._example, self._view = _chooser(_EXAMPLES, example), _chooser(_VIEWS, view)
        self._model, self._bench = EXAMPLES[example](), Bench()
        self._sidebar = pn.Column(sizing_mode="stretch_width", margin=0)
        self._main = pn.Column(sizing_mode="stretch_both", min_height=560, margin=0)
        self._open(notice)
        for chooser in self._example, self._view:
            chooser.param.watch(self._switch, "value")
        self.page = pmui.Page(
            title=TITLE,
            header=[self._example, self._view],
            sidebar=[self._sidebar],
            main=[self._main],
            sidebar_width=280,
            sidebar_resizable=False,
            theme_toggle=False,
            busy_indicator=None,
            theme_config=THEME,
        )
        _ignore_busy(self.page)

    def close(self) -> None:
        """Stop all of the visitor's work."""
        self._shown.close()
        self._bench.cancel()

    def _open(self, notice: str = "") -> None:
        self._shown: LiveView | StudyView
        if self._view.value == "study":
            self._shown = StudyView(self._model, self._bench, notice)
        else:
            live = Comparison if self._view.value == "compare" else Explorer
            self._shown = live(self._model, notice)
            self._shown.engine.tick()  # the first frame is made while the browser loads
        with pn.io.hold():
            self._sidebar.objects = [self._shown.settings]
            self._main.objects = [self._shown.stage]

    def _switch(self, event: Any) -> None:
        """Another view keeps the data. Its model is a copy, which no old widget watches."""
        self._shown.close()
        try:
            same = event.obj is self._view
            self._model = self._model._copy() if same else EXAMPLES[self._example.value]()
        except InputError:  # it was left with settings that pose no problem, such as no terms
            self._model = EXAMPLES[self._example.value]()
        self._open()
        if pn.state.location:
            pn.state.location.update_query(example=self._example.value, view=self._view.value)


def _chooser(options: dict[str, str], value: str) -> Any:
    return pmui.RadioButtonGroup(
        options=options,
        value=value,
        size="small",
        margin=(0, 0, 0, 30),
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
                "filter": "none",
            },
        },
    )


def _ignore_busy(page: Any) -> None:
    """Stop a Page from following the server's busy flag, which it has no setting for.

    The flag flips at each message from any visitor, and each flip walks the page's whole tree of
    models: that took half of the server's time in a live run.
    """
    with edit_readonly(page):
        page.busy = False  # before 0.17 a reference, which would also keep the page alive
    translate = page._process_param_change
    page._process_param_change = lambda new: translate({k: new[k] for k in new if k != "busy"})


def _asked(argument: str, options: dict[str, str]) -> tuple[str, str]:
    """The option that the link names, or else the first one and a notice."""
    label, first = next(iter(options.items()))
    asked = pn.state.session_args.get(argument, [first.encode()])[0].decode(errors="replace")
    if asked in options.values():
        return asked, ""
    return first, f"There is no {argument} “{asked[:40]}”, so this is “{label}”."


def build_page() -> pmui.Page:
    """A page for the visitor whose request is being served."""
    (example, first), (view, second) = _asked("example", _EXAMPLES), _asked("view", _VIEWS)
    visit = Visit(example, view, f"{first} {second}".strip())
    if pn.state.curdoc and pn.state.curdoc.session_context:
        # The Page restyles every axis, with more space than fits, unless a theme names them.
        pn.state.curdoc.theme = Theme(json={"attrs": {"Axis": AXIS}})
        pn.state.on_session_destroyed(lambda context: visit.close())
    return visit.page
