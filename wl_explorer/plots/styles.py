"""How each kind of layer is drawn, on the page and in finished figures alike."""

from typing import Any, NamedTuple

from bokeh.palettes import interp_palette

from wl_explorer.core.view import CLASS_COLOURS, ESTIMATE, EXACT, Look
from wl_explorer.methods.race import SINGLE_SHOT, SINGLE_SHOT_LOOK
from wl_explorer.methods.registry import METHODS

TRUTH = "#D55E00"
PARTICLE = "#E69F00"
MUTED = "#8A949E"
DARK, LIGHT = "#1F2D3D", "#F1EDE4"  # the spins −1 and +1
PINNED = "#882255"
NO_VALUE = "#CC79A7"  # a pixel's, or a pair's
OBSERVED = "#1A1A1A"
LOOKS: dict[str, Look] = {key: method.look for key, method in METHODS.items()}
LOOKS[SINGLE_SHOT] = SINGLE_SHOT_LOOK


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


def _tints(colour: str) -> dict[str, Any]:
    """Twelve bands from clear to nearly solid, which suit either theme."""
    return {"palette": [f"{colour}{21 * k:02X}" for k in range(12)], "low": -0.5, "high": 11.5}


_SHADES = interp_palette((DARK, LIGHT), 64)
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
    "faint ties": Style("segment", {"color": "#55616E", "line_width": 0.5, "alpha": 0.25}),
    "tiny nodes": Style("scatter", {"fill_color": DARK, "line_color": None}, ("size",), "label"),
    "arrows": Style("segment", {"color": DARK, "line_width": 1.5}),
    "fine arrows": Style("segment", {"color": DARK, "line_width": 0.75}),
    "unseen": Style("segment", {"color": NO_VALUE, "line_width": 1, "line_dash": "dashed"}),
    "chances": Style(
        "scatter", {"fill_color": PINNED, "line_color": PINNED, "size": 8}, ("fill_alpha",), "label"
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
    "picture": Style("image", {"palette": _SHADES, "low": 1, "high": 255}),
    "classes": Style("image", {"palette": CLASS_COLOURS, "low": -0.5, "high": 9.5}),
    "heights": Style("image", _tints(MUTED), ("x", "y")),
    "density": Style("image", _tints(ESTIMATE), ("x", "y")),
    "cliff": Style("line", {"color": PINNED, "line_width": 2.5}),
    "held": Style(
        "scatter", {"fill_color": PARTICLE, "fill_alpha": 0.4, "line_color": PARTICLE, "size": 30}
    ),
    "observed": Style("line", {"color": OBSERVED, "line_width": 2.5}),
    "theta0": Style("line", {"color": SINGLE_SHOT_LOOK.colour, "line_width": 1}),
    "intervals": Style("segment", {"line_width": 3}, ("color", "alpha")),
    "centres": Style("scatter", {"size": 10, "line_width": 1.5}, ("color", "marker", "fill_alpha")),
    "remarks": Style("text", {**_TEXT, "text_color": "#8A3B00"}),
}
for _key, (_, _colour, _dashes, _) in LOOKS.items():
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
