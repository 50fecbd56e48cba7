"""The served page: its header, its dialog, and a visit inside."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

import panel as pn
import panel_material_ui as pmui
from bokeh.themes import Theme
from panel.util import edit_readonly

from wl_explorer.app.delivery import mend_delivery
from wl_explorer.app.dialogs.lessons import lessons
from wl_explorer.app.dialogs.share import ShareDialog
from wl_explorer.app.dialogs.upload import UploadDialog
from wl_explorer.app.dialogs.uploads import Opened
from wl_explorer.app.display import display_settings
from wl_explorer.app.page_parts import Frame
from wl_explorer.app.visit import Visit
from wl_explorer.app.widgets import controls
from wl_explorer.plots.chart import AXIS
from wl_explorer.plots.palette import BACKGROUND, ON_DARK
from wl_explorer.plots.view import ESTIMATE

TITLE = "Wang–Landau explorer"
THEME = {
    "light": {"palette": {"primary": {"main": ESTIMATE}}},
    "dark": {"palette": {"primary": {"main": ON_DARK[ESTIMATE], "contrastText": BACKGROUND}}},
}
_ON_BLUE = {
    "color": "white",
    "borderColor": "rgba(255, 255, 255, 0.6)",
    "textTransform": "none",
    "fontSize": "15px",
    "letterSpacing": 0,
    "whiteSpace": "nowrap",
    "px": 1.25,
    "py": 0.5,
    "&.Mui-focusVisible": {"outline": "2px solid white", "outlineOffset": "2px"},
}
_PAGE = {
    "& .MuiAppBar-root": {"backgroundColor": ESTIMATE, "backgroundImage": "none", "color": "white"},
    "& .MuiAppBar-root .MuiTypography-root": {"fontSize": "20px", "whiteSpace": "nowrap"},
    "& .MuiToolbar-root": {"minHeight": "56px"},
    "& .MuiLinearProgress-root": {"display": "none"},  # the busy flag's, which is never set
    # On a tablet the header takes two rows, and then gives up its title.
    "@media (max-width: 1339px)": {"& .MuiToolbar-root": {"minHeight": "96px"}},
    "@media (max-width: 999px)": {"& .MuiAppBar-root .MuiTypography-root": {"display": "none"}},
}


class Shell:
    """All that surrounds a visit. A dialog's content is built when it is first asked for."""

    def __init__(self, query: Mapping[str, str]) -> None:
        self._display = display_settings()
        self._display.dark = query.get("theme") == "dark"
        self._display.projector = query.get("projector") == "on"
        self.visit = Visit(query)
        self._frame, self._dialog = Frame(width=0, height=0, margin=0), controls.dialog()
        choosers = [_chooser(self.visit.param[name]) for name in ("example", "view")]
        actions = {
            "Lessons": lambda _: self._show("Lessons", self._lessons),
            "Your data": self._upload,
            "Share or save": self._share,
            "Display": lambda _: self._show("Display", self._switches),
        }
        tools = pn.Row(*(_header_button(*pair) for pair in actions.items()), margin=(0, 0, 0, 8))
        wrap = {"flex-wrap": "wrap", "row-gap": "4px", "align-items": "center"}
        self.page = pmui.Page(
            title=TITLE,
            header=[pn.Row(*choosers, tools, sizing_mode="stretch_width", margin=0, styles=wrap)],
            sidebar=[self.visit.sidebar],
            main=[self.visit.main, self._dialog, self._frame],
            sidebar_width=280,
            sidebar_resizable=False,
            theme_toggle=False,
            dark_theme=self._display.dark,
            busy_indicator=None,
            theme_config=THEME,
            sx=_PAGE,
        )
        _ignore_busy(self.page)
        self.visit.param.watch(self._update_frame, "changed")
        self._display.param.watch(self._update_frame, ["dark", "projector"])
        self._dialog.param.watch(self._let_go, "open")
        self._update_frame()

    def _update_frame(self, *events: Any) -> None:
        """The address holds every setting, so that a reload keeps them."""
        display = self._display.display
        looks = {"theme": "dark"} if display.dark else {}
        looks |= {"projector": "on"} if display.projector else {}
        self._frame.param.update(
            query=_text(self.visit.query() | looks), variables=display.variables()
        )
        self.page.dark_theme = display.dark

    def _show(self, title: str, content: Any) -> None:
        self._dialog.param.update(title=title, objects=[content], open=True)

    def _let_go(self, event: Any) -> None:
        if not event.new:
            for name in vars(self).keys() & {"_uploads", "_shares"}:
                getattr(self, name).clear()

    def _then_close(self, action: Callable[[Any], Any]) -> Callable[[Any], None]:
        def act(choice: Opened | str) -> None:
            self._dialog.open = False
            action(choice)

        return act

    @cached_property
    def _lessons(self) -> Any:
        return lessons(self._then_close(lambda key: self.visit.follow({"experiment": key})))

    @cached_property
    def _switches(self) -> Any:
        return controls.stacked(
            *(controls.switch(self._display.param[n]) for n in ("dark", "projector"))
        )

    @cached_property
    def _uploads(self) -> UploadDialog:
        return UploadDialog(self._then_close(self.visit.use))

    @cached_property
    def _shares(self) -> ShareDialog:
        return ShareDialog()

    def _upload(self, event: Any) -> None:
        self._uploads.begin(self.visit.example)
        self._show("Your own data", self._uploads.layout)

    async def _share(self, event: Any) -> None:
        query = self.visit.query()
        self._shares.begin(_text(query), "data" in query)
        self._show("Share or save", self._shares.layout)
        await self._shares.collect(self.visit.shown)


def _text(query: Mapping[str, str]) -> str:
    return urlencode(query, safe=",:")


def _header_button(label: str, action: Any) -> Any:
    return pmui.Button(label=label, on_click=action, variant="text", sx=_ON_BLUE, margin=0)


def _chooser(parameter: Any) -> Any:
    chosen = {"color": f"{ESTIMATE} !important", "backgroundColor": "white !important"}
    chosen["filter"] = "none"
    return pmui.RadioButtonGroup.from_param(
        parameter,
        label="",
        description="",
        size="small",
        margin=(0, 0, 0, 14),
        sx={
            "& .MuiToggleButton-root": _ON_BLUE,
            "&& .Mui-selected, && .Mui-selected:hover": chosen,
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


def build_page() -> pmui.Page:
    """A page for the visitor whose request is being served."""
    arguments = pn.state.session_args.items()
    shell = Shell({name: values[0].decode(errors="replace") for name, values in arguments})
    if pn.state.curdoc and pn.state.curdoc.session_context:
        mend_delivery()
        # The Page restyles every axis, with more space than fits, unless a theme names them.
        pn.state.curdoc.theme = Theme(json={"attrs": {"Axis": AXIS}})
        pn.state.on_session_destroyed(lambda context: shell.visit.close())
    return shell.page
