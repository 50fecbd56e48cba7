"""A View in Bokeh: an empty figure with named models, and the contents to put in them."""

from typing import Any, NamedTuple, Self

from bokeh.models import (
    BasicTickFormatter,
    ColumnDataSource,
    CustomJSTickFormatter,
    HoverTool,
    LinearColorMapper,
    NoOverlap,
    Range1d,
)
from bokeh.plotting import figure
from bokeh.resources import Resources

from wl_explorer.core.view import View
from wl_explorer.plots.palette import Display
from wl_explorer.plots.styles import NO_VALUE, STYLES

_INK = "#46515C"
_PLAIN_NUMBER = "return String(Number(tick.toPrecision(2)))"
_AXIS: dict[str, Any] = {
    "axis_label_text_font_style": "normal",
    "axis_label_text_font_size": "12px",
    "axis_label_text_color": _INK,
    "axis_label_standoff": 2,
    "axis_line_color": "#AAB2BA",
    "major_label_text_color": _INK,
    "major_label_text_font_size": "11px",
    "major_label_standoff": 2,
    "major_tick_line_color": "#AAB2BA",
    "major_tick_in": 0,
    "major_tick_out": 4,
    "minor_tick_line_color": None,
}


class Structure(NamedTuple):
    """Views that agree in this can be shown by one figure."""

    layers: tuple[str, ...]
    x_label: str
    y_label: str
    log_x: bool
    log_y: bool
    y_ticks: tuple[tuple[float, str], ...]

    @classmethod
    def of(cls, view: View) -> Self:
        """A view's."""
        ticks = view.y_ticks or tuple((-k, name) for k, name in enumerate(view.rows) if name)
        return cls(tuple(view.layers), view.x_label, view.y_label, view.log_x, view.log_y, ticks)


def bokeh_script() -> str:
    """BokehJS itself, for a file that must work offline."""
    return "\n".join(Resources("inline", components=["bokeh"]).js_raw)


def hover(column: str, **options: Any) -> HoverTool:
    """Shows a column under the pointer. Bokeh inserts a field's value as text, never as HTML."""
    return HoverTool(tooltips=f'<div style="white-space: pre">@{column}</div>', **options)


def empty_figure(structure: Structure, display: Display) -> Any:
    """The figure, with a model for each name that ``contents`` gives."""
    layers, x_label, y_label, log_x, log_y, y_ticks = structure
    options: dict[str, Any] = {
        "x_range": Range1d(name="x"),
        "y_range": Range1d(name="y"),
        "x_axis_label": x_label,
        "y_axis_label": y_label,
        "x_axis_type": ("log" if log_x else "linear") if x_label else None,
        "y_axis_type": ("log" if log_y else "linear") if y_label or y_ticks else None,
        "tools": "",
        "toolbar_location": None,
        "sizing_mode": "stretch_both",
        "outline_line_color": None,
        "min_border": 5 if x_label else 0,
        "background_fill_alpha": 0,
        "border_fill_alpha": 0,
    }
    plot = figure(**options)
    for style in *layers, "note":
        _add_layer(plot, style, display)
    if x_label:
        _dress_axes(plot, structure, display)
    return plot


def contents(view: View, display: Display) -> dict[str, dict[str, Any]]:
    """By name, the properties of the figure's models that show this view."""
    note = ([view.middle[0]], [view.middle[1]], [view.note], ["center"]) if view.note else ()
    found: dict[str, dict[str, Any]] = {}
    for style, layer in (*view.layers.items(), ("note", note)):
        names = STYLES[style].columns
        data: dict[str, Any] = dict(zip(names, layer or [[] for _ in names], strict=True))
        if "color" in data:
            data["color"] = [*map(display.colour, data["color"])]
        found[style] = {"data": data}
    for name, (start, end) in ("x", view.x), ("y", view.y):
        found[name] = {"start": float(start), "end": float(end)}
    if view.x_label:  # an empty plot's numbers mean nothing
        blank = bool(view.note) and not any(view.layers.values())
        for side in "xy" if view.y_label else "x":
            found[f"{side} axis"] = {"major_label_text_alpha": int(not blank)}
            found[f"{side} grid"] = {"visible": not blank}
    return found


def chart(view: View) -> Any:
    """A figure that shows one view."""
    plot = empty_figure(Structure.of(view), Display())
    for name, properties in contents(view, Display()).items():
        plot.select_one({"name": name}).update(**properties)
    return plot


def _add_layer(plot: Any, style: str, display: Display) -> None:
    glyph, options, _, hint = STYLES[style]
    source = ColumnDataSource({name: [] for name in STYLES[style].columns}, name=style)
    if glyph == "image":
        mapper = LinearColorMapper(**options, low_color=NO_VALUE)
        options = {"color_mapper": mapper} | ({} if "x" in source.data else {"x": 0, "y": 0})
    if style == "names":  # larger ones would not fit the room that a graph leaves for them
        display = display._replace(projector=False)
    columns = {name: name for name in source.data if name != hint}
    drawn = getattr(plot, glyph)(source=source, **columns, **display.options(options))
    if hint:
        plot.add_tools(hover(hint, renderers=[drawn]))


def _dress_axes(plot: Any, structure: Structure, display: Display) -> None:
    plot.min_border_right = 12
    plot.grid.grid_line_color = display.colour("#E9ECEF")
    for axis, grid, side in zip(plot.axis, plot.grid, "xy", strict=False):
        axis.update(name=f"{side} axis", **display.options(_AXIS))
        axis.ticker.desired_num_ticks, grid.name = 4, f"{side} grid"
    plain = CustomJSTickFormatter(code=_PLAIN_NUMBER)
    plot.xaxis.formatter = plain if structure.log_x else BasicTickFormatter(use_scientific=False)
    plot.xaxis.major_label_policy = NoOverlap(min_distance=6)
    if names := dict(structure.y_ticks):
        plot.yaxis.ticker, plot.yaxis.major_label_overrides = list(names), names
    if not structure.y_label:
        plot.ygrid.grid_line_color = plot.yaxis.major_tick_line_color = None
