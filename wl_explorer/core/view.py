"""A plot as plain data, which Bokeh draws live and HoloViews draws for a finished result."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.memo import by_content

# From the Okabe–Ito palette, which colour-blind readers can tell apart.
ESTIMATE = "#0072B2"
EXACT = "#1A1A1A"
# Paul Tol's muted scheme, which they can tell apart too, from its darkest colour to its lightest.
CLASS_COLOURS = (
    *("#332288", "#882255", "#117733", "#AA4499", "#CC6677"),
    *("#999933", "#44AA99", "#88CCEE", "#DDCC77", "#DDDDDD"),
)


class Look(NamedTuple):
    """A method's name, colour, dashes and idea, wherever methods are compared.

    The colours past Okabe and Ito's come from Paul Tol's muted scheme.
    """

    label: str
    colour: str
    dashes: tuple[int, ...] = ()
    idea: str = ""  # in one sentence


Limits = tuple[float, float]
Layer = tuple[Any, ...]  # its style's columns, or () while it has nothing to show


@dataclass(frozen=True)
class View:
    """Layers by style, in drawing order. A view with no axis labels has no axes."""

    layers: dict[str, Layer] = field(default_factory=dict)
    x: Limits = (0.0, 1.0)
    y: Limits = (0.0, 1.0)
    x_label: str = ""
    y_label: str = ""
    log_y: bool = False
    note: str = ""  # why it is empty
    log_x: bool = False
    rows: tuple[str, ...] = ()  # names for y = 0, −1, −2, …, in place of a y axis
    y_ticks: tuple[tuple[float, str], ...] = ()  # the y axis's marks, where its scale is our own
    encoded: dict[Any, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    @property
    def is_raster(self) -> bool:
        """Whether it is made of pixels, which must stay square."""
        return not self.layers.keys().isdisjoint(("picture", "classes"))

    @property
    def middle(self) -> tuple[float, float]:
        """The point at the centre of the frame."""
        x, y = (
            (low * high) ** 0.5 if log else (low + high) / 2
            for (low, high), log in ((self.x, self.log_x), (self.y, self.log_y))
        )
        return x, y


def limits(*values: Any, margin: float = 0.05) -> Limits:
    """A range around all the values, with some room."""
    joined = np.concatenate([(), *values], axis=None)
    if not len(joined):
        return 0.0, 1.0
    low, high = float(joined.min()), float(joined.max())
    room = margin * (high - low) or 0.01
    return low - room, high + room


def resting(span: Limits, steps: int = 8) -> Limits:
    """The range, widened to round numbers. An axis that moves makes the browser lay out again."""
    step = 2.0 ** math.floor(math.log2((span[1] - span[0]) / steps))
    return math.floor(span[0] / step) * step, math.ceil(span[1] / step) * step


def bars(centres: Array, heights: Array, width: float) -> Layer:
    """Bars that rise from zero."""
    return centres - width / 2, np.zeros(len(heights)), centres + width / 2, heights


@by_content
def picture(values: Array, reach: float = 1.0) -> View:
    """A matrix, shaded from −reach to +reach, with its first row at the top. NaN is shade 0."""
    shades = np.nan_to_num(np.clip((values / reach + 1) * 127.5, 1, 255))
    return raster("picture", shades)


def raster(style: str, codes: Array) -> View:
    """A matrix of numbers from 0 to 255, which the style turns into colours."""
    rows, cols = codes.shape
    return View({style: ([codes[::-1].astype(np.uint8)], [cols], [rows])}, (0, cols), (0, rows))


def waiting_for(view: View, note: str) -> View:
    """The place of a view that is still to come."""
    return replace(view, layers=dict.fromkeys(view.layers, ()), note=note)


def upright(x: float | None, y: Limits) -> Layer:
    """A vertical line, if there is an x to put it at."""
    return () if x is None else (np.array([x, x]), np.array(y))


def symbol(name: str) -> str:
    """A parameter's name as the page writes it."""
    return {"theta": "θ", "sigma": "σ"}.get(name, re.sub(r"^(mean|sd):(?=\d+$)", r"\1 ", name))


def axis_label(name: str) -> str:
    """A parameter on an axis, where a bare term would be read as its count."""
    return (
        f"θ for {name}" if symbol(name) == name and not name.startswith("theta") else symbol(name)
    )
