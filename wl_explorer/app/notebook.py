"""The live view in a notebook cell."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import panel as pn
from bokeh.document import Document

from wl_explorer.app.seat import Seat
from wl_explorer.app.views.comparison import Comparison, new_race
from wl_explorer.app.views.explorer import Explorer
from wl_explorer.app.views.live import LiveView
from wl_explorer.app.widgets.base import Box
from wl_explorer.core.errors import InputError
from wl_explorer.families.model import Model, require_model
from wl_explorer.methods.wang_landau.recipes import watchable
from wl_explorer.methods.wang_landau.sampler import WangLandau

_SCRIPT, _COPY = "application/javascript", "application/vnd.holoviews_load.v0+json"
_DELAYED_START = "setTimeout(load_or_wait, 100)\n}(window))"


class _Output(Box):
    def _repr_mimebundle_(self, *arguments: Any, **named: Any) -> Any:
        if pn.config.comms in ("vscode", "ipywidgets"):
            return self._as_widget()._repr_mimebundle_(*arguments, **named)
        with _lean_scripts():  # in Colab, Panel sends them with each output
            return super()._repr_mimebundle_(*arguments, **named)

    def _as_widget(self) -> Any:
        """Panel's own widget holds back clicks in JupyterLab, and lets it take the arrow keys."""
        from jupyter_bokeh.widgets import BokehModel

        root: Any = self.get_root(Document())
        root.html_attributes = {"data-lm-suppress-shortcuts": "true"}
        return BokehModel(root, combine_events=False)


def _ipython() -> Any:
    return "IPython" in sys.modules and sys.modules["IPython"].get_ipython()


@contextmanager
def _lean_scripts() -> Iterator[None]:
    """Panel sends its 3 MB of scripts under two MIME types, of which a front end runs one.

    It also runs them after a delay, and a widget that is shown before then stays blank.
    """

    def mend(message: dict[str, Any]) -> dict[str, Any]:
        data = message["content"].get("data", {})
        if _SCRIPT in data and data.pop(_COPY, None):
            data[_SCRIPT] = data[_SCRIPT].replace(_DELAYED_START, "load_or_wait()\n}(window))")
        return message

    with ExitStack() as stack:
        if hasattr(publisher := getattr(_ipython(), "display_pub", None), "register_hook"):
            assert publisher
            publisher.register_hook(mend)
            stack.callback(publisher.unregister_hook, mend)
        yield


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
    if _ipython():
        with _lean_scripts():
            pn.extension(inline=True)  # the scripts go into the output, so no network is needed
    return _Output(shown.settings, shown.stage, css_classes=["output"])
