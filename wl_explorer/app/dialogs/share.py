"""The dialog that gives the page as a link, and its run as files or as Python."""

import asyncio
import io
from typing import Any

import panel as pn
import panel_material_ui as pmui

from wl_explorer.app.page_parts import CopyBox
from wl_explorer.app.sharing import in_pool
from wl_explorer.app.views.explorer import Explorer
from wl_explorer.app.views.status import trouble_box
from wl_explorer.app.widgets import controls
from wl_explorer.errors import InputError
from wl_explorer.exports.catalogue import EXPORTS
from wl_explorer.exports.script import as_python
from wl_explorer.methods.result import Result

_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (2, 14)}
_LINK = "<p>It holds every setting and both seeds, so whoever opens it gets the same run.</p>"
_LINK_WITHOUT_DATA = (
    "<p class=hint>A link cannot hold your data. To share them, send the saved state.</p>"
)


class ShareDialog:
    """Every file is of the moment at which it was opened."""

    def __init__(self) -> None:
        self._link = CopyBox(label="Copy link", is_query=True, **_WIDE)
        self._about_link, self._message = controls.help_text(""), controls.help_text("")
        self._script = CopyBox(label="Copy as Python", **_WIDE)
        self._files = pn.FlexBox(gap="6px 0", sizing_mode="stretch_width", margin=(0, 11, 8, 11))
        self.layout = controls.stacked(
            self._link, self._about_link, self._message, self._files, self._script
        )

    def begin(self, query: str, own_data: bool) -> None:
        """Show the link."""
        self._link.text = query
        self._about_link.html = _LINK_WITHOUT_DATA if own_data else _LINK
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
            self._offer(result, _account(result))

    def _offer(self, result: Result | None, message: str) -> None:
        """The buttons are made afresh: a Material one misses a change that comes as it appears."""
        with pn.io.hold():
            self._message.html = message
            self._script.text = as_python(result._kept) if result and result._kept else ""
            self._files.objects = [
                _download(name, result)
                for name, export in EXPORTS.items()
                if result and result._problem.kind in export.kinds and name != "repeat_run.py"
            ]


def _download(name: str, result: Result) -> Any:
    export = EXPORTS[name]

    async def content() -> io.BytesIO:
        return io.BytesIO(await in_pool(export.make, result))

    label = f"{export.label} ({name.rpartition('.')[2]})"
    looks = {"variant": "outlined", "color": "primary", "width": 262, **controls.BUTTON}
    lacking = bool(export.lack(result))
    return pmui.FileDownload(
        callback=content, filename=name, label=label, disabled=lacking, **looks
    )


def _account(result: Result) -> str:
    assert result._kept
    words = (
        f"<h2>Files</h2><p>They hold the run at iteration {result._kept.entries['iteration']:,}."
    )
    if not result.converged:
        words += " <span class=hint>It has not converged, and its report and summary say so.</span>"
    if result._kept.turns:
        words += " You changed it under way. The files repeat that, and the link starts afresh."
    return f"{words} “Your data” opens a saved state again.</p>"
