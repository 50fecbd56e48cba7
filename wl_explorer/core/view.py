"""A plot as plain data, which Bokeh draws live and HoloViews draws for a finished result."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array

# From the Okabe–Ito palette, which colour-blind readers can tell apart.
ESTIMATE = "#0072B2"
EXACT = "#1A1A1A"
TRUTH = "#D55E00"
PARTICLE = "#E69F00"
MUTED = "#8A949E"
DARK, LIGHT = "#1F2D3D", "#F1EDE4"  # the spins −1 and +1
PINNED = "#882255"
OBSERVED = "#1A1A1A"


class Look(NamedTuple):
    """A method's name, colour and dashes, wherever methods are compared."""

    label: str
    colour: str
    dashes: tuple[int, ...] = ()


# The colours past Okabe and Ito's come from Paul Tol's muted scheme.
LOOKS = {
    "wang-landau": Look("Wang–Landau", ESTIMATE),
    "single-shot": Look("MCMC-MLE, one shot", "#C2549B", (9, 3)),
    "mcmc-mle": Look("MCMC-MLE, iterated", "#882255", (9, 3, 2, 3)),
    "pseudo-likelihood": Look("Pseudo-likelihood", "#999933", (4, 4)),
    "younes": Look("Younes", "#332288", (2, 2)),
    "exchange": Look("Exchange", "#009E73", (14, 3)),
    "moller": Look("Møller", "#56B4E9", (6, 2, 2, 2, 2, 2)),
    "double-metropolis": Look("Double Metropolis", "#B87A00", (6, 2)),
    "abc": Look("ABC", "#6B7480", (2, 5)),
    "exact": Look("Exact", EXACT, (6, 6)),
}


class Style(NamedTuple):
    """How a kind of layer is drawn, everywhere."""

    glyph: str
    options: dict[str, Any]
    varying: tuple[str, ...] = ()  # options that a layer gives, as columns after its glyph's own
    hint: str = ""  # a last column, of text to show under the pointer

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of a layer's columns."""
        return COLUMNS[self.glyph] + self.varying + (self.hint,) * bool(self.hint)


_TEXT = {"text_color": "#46515C", "text_font_size": "12px", "text_baseline": "middle"}
STYLES = {
    "band": Style("quad", {"fill_color": MUTED, "fill_alpha": 0.25, "line_color": None}),
    "draws": Style("quad", {"fill_color": ESTIMATE, "fill_alpha": 0.35, "line_color": None}),
    "visits": Style("quad", {"fill_color": PARTICLE, "fill_alpha": 0.85, "line_color": None}),
    "flat": Style("quad", {"fill_color": "#009E73", "fill_alpha": 0.85, "line_color": None}),
    "cloud": Style("scatter", {"color": ESTIMATE, "size": 3, "alpha": 0.3}),
    "rough": Style("scatter", {"color": MUTED, "size": 3, "alpha": 0.6, "marker": "square"}),
    "trace": Style("line", {"color": ESTIMATE, "line_width": 1}),
    "pinned": Style("line", {"color": PINNED, "line_width": 2, "line_dash": [8, 3, 2, 3]}),
    "estimate": Style("line", {"color": ESTIMATE, "line_width": 2.5}),
    "exact": Style("line", {"color": EXACT, "line_width": 1.5, "line_dash": "dashed"}),
    "check": Style("line", {"color": "#55616E", "line_width": 1.5, "line_dash": [3, 3]}),
    "truth": Style("line", {"color": TRUTH, "line_width": 2, "line_dash": "dotted"}),
    "particles": Style("scatter", {"fill_color": PARTICLE, "line_color": "#7A5400", "size": 5}),
    "current": Style(
        "scatter", {"fill_color": None, "line_color": EXACT, "line_width": 1.5, "size": 14}
    ),
    "ties": Style("segment", {"color": "#55616E", "line_width": 1.5, "alpha": 0.8}),
    "nodes": Style(
        "scatter", {"fill_color": DARK, "line_color": "#FFFFFF", "size": 9}, hint="label"
    ),
    "fine ties": Style("segment", {"color": "#55616E", "line_width": 0.75, "alpha": 0.5}),
    "small nodes": Style(
        "scatter", {"fill_color": DARK, "line_color": None, "size": 6}, hint="label"
    ),
    "counts": Style("scatter", {"color": OBSERVED, "size": 6}),
    "names": Style(
        "text",
        {
            **_TEXT,
            "text_color": EXACT,
            "text_font_size": "11px",
            "background_fill_color": "#F4F6F8",
            "border_line_color": "#55616E",
            "border_radius": 4,
            "padding": (3, 1),
        },
        hint="label",
    ),
    "border": Style("line", {"color": "#C9CFD5", "line_width": 1}),
    "words": Style("text", _TEXT),
    "note": Style("text", _TEXT),
    "picture": Style("image", {}),
    "observed": Style("line", {"color": OBSERVED, "line_width": 2.5}),
    "theta0": Style("line", {"color": LOOKS["single-shot"].colour, "line_width": 1}),
    "intervals": Style("segment", {"line_width": 3}, ("color", "alpha")),
    "centres": Style("scatter", {"size": 10, "line_width": 1.5}, ("color", "marker", "fill_alpha")),
    "remarks": Style("text", {**_TEXT, "text_color": "#8A3B00"}),
}
for _key, (_, _colour, _dashes) in LOOKS.items():
    STYLES[f"{_key} line"] = Style(
        "line", {"color": _colour, "line_width": 2.5, "line_dash": list(_dashes) or "solid"}
    )
    STYLES[f"{_key} bars"] = Style(
        "quad", {"fill_color": _colour, "fill_alpha": 0.5, "line_color": None}
    )

COLUMNS = {
    "quad": ("left", "bottom", "right", "top"),
    "scatter": ("x", "y"),
    "line": ("x", "y"),
    "segment": ("x0", "y0", "x1", "y1"),
    "text": ("x", "y", "text", "text_align"),
    "image": ("image", "dw", "dh"),
}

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


def upright(x: float | None, y: Limits) -> Layer:
    """A vertical line, if there is an x to put it at."""
    return () if x is None else (np.array([x, x]), np.array(y))


def symbol(name: str) -> str:
    """A parameter's name as the page writes it."""
    return {"theta": "θ", "sigma": "σ"}.get(name, name)


def axis_label(name: str) -> str:
    """A parameter on an axis, where a bare term would be read as its count."""
    return (
        f"θ for {name}" if symbol(name) == name and not name.startswith("theta") else symbol(name)
    )
