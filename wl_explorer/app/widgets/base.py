"""Panel's widgets and a few of our own, dressed by the files in static/.

Nothing is laid out in Python. A ``box`` only has a name, which layout.css gives its shape.
"""

from pathlib import Path
from typing import Any

import panel as pn
import param
from panel.custom import Child, JSComponent
from panel.widgets import WidgetBase

from wl_explorer.plots.frames import STYLES
from wl_explorer.plots.palette import adaptable


def static(name: str) -> str:
    """The text of a file in static/."""
    return (Path(__file__).parents[1] / "static" / name).read_text("utf-8")


def is_served() -> bool:
    """Whether this is a server's page, and not a notebook's output."""
    return bool(pn.state.curdoc and pn.state.curdoc.session_context)


class Dressed:
    """Takes our style sheet in place of Panel's, which a notebook would fetch from the internet."""

    _css = adaptable(STYLES["words"] + static("controls.css"))

    def __init__(self, *objects: Any, **settings: Any) -> None:
        super().__init__(*objects, **{"margin": 0} | settings)

    def _process_param_change(self, changes: dict[str, Any]) -> dict[str, Any]:
        others = {name: value for name, value in changes.items() if name != "stylesheets"}
        properties = super()._process_param_change(others)  # type: ignore[misc]
        return properties | ({"stylesheets": [self._css]} if "stylesheets" in changes else {})


class Box(Dressed, pn.Row):
    _css = adaptable(static("layout.css"))


def box(kind: str, *objects: Any) -> Box:
    """Things side by side, or one above the other, as layout.css says for this kind."""
    return Box(*objects, css_classes=kind.split())


class Text(Dressed, pn.pane.HTML):
    """Whatever came from a user must be escaped before it gets here."""

    disable_math = param.Boolean(True)
    priority = False  # it is never to be picked by pn.panel


class Button(Dressed, pn.widgets.Button): ...


class Download(Dressed, pn.widgets.FileDownload): ...


class Field(Dressed, pn.widgets.TextInput): ...


class Radios(Dressed, pn.widgets.RadioBoxGroup): ...


class Select(Dressed, pn.widgets.Select): ...


class Ticks(Dressed, pn.widgets.CheckBoxGroup): ...


class Slider(Dressed, JSComponent, WidgetBase):
    """The browser's own slider. Unlike Panel's, it has a name that a screen reader can say."""

    label = param.String("")
    value = param.Number(0)
    start = param.Number(0)
    end = param.Number(1)
    step = param.Number(1)
    words = param.List([], doc="What to show for the values 0, 1, 2, …, if not the numbers.")
    description = param.String("")

    _debounce = 10  # milliseconds, for Panel's 50: the engine drops the moves that it cannot follow
    _esm = static("slider.js")


class TextBox(Dressed, JSComponent):
    """Text that may take several lines, and under it what is wrong with it."""

    label = param.String("")
    value = param.String("")
    error = param.String("")

    _esm = static("text_box.js")


class LiveButton(Dressed, JSComponent):
    """A button that changes during a run. Panel's own lays out the whole page anew when it does."""

    label = param.String("")
    disabled = param.Boolean(False)
    pressed = param.Event()

    _esm = static("live_button.js")

    def _handle_msg(self, message: Any) -> None:
        self.param.trigger("pressed")


class Segments(Dressed, JSComponent, WidgetBase):
    """A row of buttons or of tabs, one of which is chosen. ``names`` maps labels to values."""

    label = param.String("")
    value = param.String("")
    names = param.List([], doc="Pairs of a label and a value.")
    tabs = param.Boolean(False)

    _esm = static("segments.js")


class Dialog(Dressed, JSComponent):
    """A modal dialog."""

    title = param.String("")
    open = param.Boolean(False)
    content = Child()

    _esm = static("dialog.js")


class Address(Dressed, JSComponent):
    """Keeps the address bar and the page's style variables up to date."""

    query = param.String("")
    variables = param.String("")

    _esm = static("address.js")


class CopyBox(Dressed, JSComponent):
    """Text, and a button that copies it."""

    label = param.String("Copy")
    text = param.String("")
    is_query = param.Boolean(False, doc="Put this page's address before it.")

    _esm = static("copy_box.js")
