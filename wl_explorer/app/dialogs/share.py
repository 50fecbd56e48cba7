"""The dialog that gives the page as a link, and its run as files or as Python."""

import asyncio
import io
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from wl_explorer.app.seat import Seat
from wl_explorer.app.views.explorer import Explorer
from wl_explorer.app.widgets.base import CopyBox, Download, Text, box
from wl_explorer.core.errors import InputError
from wl_explorer.exports.catalogue import exports_for
from wl_explorer.exports.replay import replay_html
from wl_explorer.exports.script import as_python
from wl_explorer.families.model import values_now
from wl_explorer.families.registry import family_of
from wl_explorer.methods.common.base import Method
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.plots.board import trouble_box

_LINK = "<p>It holds every setting and both seeds, so whoever opens it gets the same run.</p>"
_LINK_WITHOUT_DATA = (
    "<p class=hint>A link cannot hold your data. To share them, send the saved state.</p>"
)


class ShareDialog:
    """Every file is of the moment at which it was opened."""

    def __init__(self, seat: Seat) -> None:
        self._seat, self._files = seat, box("files")
        self._link, self._script = (
            CopyBox(label="Copy link", is_query=True),
            CopyBox(label="Copy as Python"),
        )
        self._about_link, self._message = Text(), Text()
        parts = self._link, self._about_link, self._message, self._files, self._script
        self.layout = box("dialog", *parts)

    def begin(self, query: str, own_data: bool) -> None:
        """Show the link."""
        self._link.text = query
        self._about_link.object = _LINK_WITHOUT_DATA if own_data else _LINK
        self._offer(None, "")

    def clear(self) -> None:
        """Let go of the run, and of the files made from it."""
        self._files.objects = []

    async def collect(self, view: Any) -> None:
        """Offer the files of the view's run."""
        if not isinstance(view, Explorer):
            self._offer(None, "<p>In Explore, the run can be saved and exported from here too.</p>")
            return
        self._offer(None, "<h2>Files</h2><p>Collecting the run…</p>")
        engine = view.engine
        try:
            result = await asyncio.wrap_future(engine.consult(lambda method: method.result()))
        except InputError as error:
            self._offer(None, trouble_box(str(error)))
        else:
            self._offer(result, _account(result), partial(_replay, engine.method))

    def _offer(self, result: Result | None, message: str, replay: Any = None) -> None:
        files = [self._download("Replay", "replay.html", replay)] if result else []
        for name, export in exports_for(family_of(result.problem)).items() if result else ():
            if result and name != "repeat_run.py":
                files.append(self._download(export.label, name, partial(export.make, result)))
                files[-1].disabled = bool(export.lack(result))
        with pn.io.hold():
            self._message.object, self._files.objects = message, files
            self._script.text = as_python(result.kept) if result and result.kept else ""

    def _download(self, label: str, name: str, make: Callable[[], bytes]) -> Download:
        async def content() -> io.BytesIO:
            button.label = f"Making {name}…"
            try:
                return io.BytesIO(await self._seat.in_pool(make))
            finally:
                button.label = label

        label += f" ({name.rpartition('.')[2]})"
        button = Download(callback=content, filename=name, label=label)
        return button


def _replay(shown: Method) -> bytes:
    """Of a run of its own, so that the one on the page is left as it is."""
    sampler = WangLandau(shown.model.copied(), **values_now(shown, shown.setting_names()))
    try:
        return replay_html(sampler)
    finally:
        sampler.reset()


def _account(result: Result) -> str:
    assert result.kept
    words = f"<h2>Files</h2><p>They hold the run at iteration {result.kept.entries['iteration']:,}."
    if not result.converged:
        words += " <span class=hint>It has not converged, and its report and summary say so.</span>"
    if result.kept.turns or result.kept.kept_z:
        words += " You changed it under way. The files hold that, and the link starts afresh."
    return (
        f"{words} “Your data” opens a saved state again. The replay plays a whole run with these "
        "settings, with no server.</p>"
    )
