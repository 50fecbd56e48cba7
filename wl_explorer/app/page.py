"""The served page: its header, its dialog, and a visit inside."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

import panel as pn
from jinja2 import Template

from wl_explorer.app.dialogs.lessons import lessons
from wl_explorer.app.dialogs.share import ShareDialog
from wl_explorer.app.dialogs.upload import UploadDialog
from wl_explorer.app.seat import Seat
from wl_explorer.app.server.delivery import mend_delivery
from wl_explorer.app.visit import Visit
from wl_explorer.app.widgets import controls
from wl_explorer.app.widgets.base import Address, Box, Button, Dialog, Text, Ticks, box, static

TITLE = "Wang–Landau explorer"
_TEMPLATE = Template(static("page.html"))
_MODES = {"dark": ("theme", "dark"), "projector": ("projector", "on")}  # as a link has them


class Shell:
    """All that surrounds a visit. A dialog's content is built when it is first asked for."""

    def __init__(self, query: Mapping[str, str]) -> None:
        modes = [mode for mode, (key, value) in _MODES.items() if query.get(key) == value]
        self._seat = Seat(modes=modes)
        self.visit = visit = Visit(query, self._seat)
        self._address, self._dialog = Address(), Dialog(content=box("dialog"))
        choosers = [
            controls.segments(visit.param[n], css_classes=["on-blue"]) for n in ("example", "view")
        ]
        actions = {
            "Lessons": lambda _: self._show("Lessons", self._lessons),
            "Your data": self._upload,
            "Share or save": self._share,
            "Display": lambda _: self._show("Display", self._switches),
        }
        tools = [
            Button(label=k, on_click=act, css_classes=["on-blue"]) for k, act in actions.items()
        ]
        title = Text(f"<h1>{TITLE}</h1>", css_classes=["title"])
        header = box("header", title, *choosers, box("tools", *tools), self._dialog, self._address)
        self.page = box("page", header, visit.layout)
        visit.param.watch(self._update_address, "changed")
        self._seat.param.watch(self._update_address, "modes")
        self._dialog.param.watch(self._let_go, "open")
        self._update_address()

    def _update_address(self, *events: Any) -> None:
        """The address holds every setting, so that a reload keeps them."""
        query = self.visit.query() | dict(_MODES[mode] for mode in self._seat.modes)
        self._address.param.update(query=_text(query), variables=self._seat.display.variables())

    def _show(self, title: str, content: Any) -> None:
        self._dialog.content.objects = [content]
        self._dialog.param.update(title=title, open=True)

    def _let_go(self, event: Any) -> None:
        if not event.new:
            for name in vars(self).keys() & {"_uploads", "_shares"}:
                getattr(self, name).clear()

    def _then_close(self, action: Callable[[Any], Any]) -> Callable[[Any], None]:
        def act(choice: Any) -> None:
            self._dialog.open = False
            action(choice)

        return act

    @cached_property
    def _lessons(self) -> Box:
        return lessons(self._then_close(lambda key: self.visit.follow({"experiment": key})))

    @cached_property
    def _switches(self) -> Ticks:
        return Ticks.from_param(self._seat.param.modes)

    @cached_property
    def _uploads(self) -> UploadDialog:
        return UploadDialog(self._then_close(self.visit.use), self._seat)

    @cached_property
    def _shares(self) -> ShareDialog:
        return ShareDialog(self._seat)

    def _upload(self, event: Any) -> None:
        self._uploads.begin(self.visit.example)
        self._show("Your own data", self._uploads.layout)

    async def _share(self, event: Any) -> None:
        query = self.visit.query()
        self._shares.begin(_text(query), "data" in query or self.visit.edited)
        self._show("Share or save", self._shares.layout)
        await self._shares.collect(self.visit.shown)


def _text(query: Mapping[str, str]) -> str:
    return urlencode(query, safe=",:")


def build_page() -> Box:
    """A page for the visitor whose request is being served."""
    arguments = pn.state.session_args.items()
    shell = Shell({name: values[0].decode(errors="replace") for name, values in arguments})
    if (document := pn.state.curdoc) and document.session_context:
        mend_delivery()
        document.template = _TEMPLATE
        pn.state.on_session_destroyed(lambda context: shell.visit.close())
    return shell.page
