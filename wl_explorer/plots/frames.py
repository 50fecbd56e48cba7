"""Rows of cards as a frame: named parts in JSON, which static/painter.js puts on the screen.

| Part | Holds |
|---|---|
| ``board`` | The cards' empty HTML, and each plot's empty Bokeh figure |
| ``text/SLOT`` | The HTML of a card's words, or of the status line |
| ``plot/SLOT/MODEL`` | The properties of one named model in one figure, such as a layer's data |

A figure is built once in a process, and a message holds only the parts that have changed. So a
visitor's plots cost the server no Bokeh models, and recorded messages make a replay.
"""

import base64
import json
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import Any

import bokeh
import numpy as np
from bokeh.core.serialization import Serializer

from wl_explorer.core.view import View
from wl_explorer.plots.board import Card, Row
from wl_explorer.plots.chart import Structure, contents, empty_figure
from wl_explorer.plots.palette import Display

Parts = dict[str, str]

_STATIC = Path(__file__).with_name("static")
PAINTER = (_STATIC / "painter.js").read_text("utf-8")
STYLES = {name: (_STATIC / f"{name}.css").read_text("utf-8") for name in ("words", "board")}


def board_parts(rows: list[Row], display: Display) -> Parts:
    """The board, and then all that fills it."""
    parts, figures, html = {"board": ""}, list[str](), ""
    for r, row in enumerate(rows):
        widths = " ".join(f"minmax({card.least}px, {card.width}fr)" for card in row.cards)
        html += f'<div class=row style="--height: {row.height}; --widths: {widths}">'
        for c, card in enumerate(row.cards):
            html += _empty_card(card, f"{r}.{c}")
            parts[f"text/{r}.{c}"] = json.dumps(_words(card))
            for view in card.views:
                figure, filling = _encoded(view, display)
                parts |= {f"plot/{len(figures)}/{name}": text for name, text in filling.items()}
                figures.append(figure)
        html += "</div>"
    parts["board"] = f'{{"html": {json.dumps(html)}, "figures": [{",".join(figures)}]}}'
    return parts


def text_parts(**slots: str) -> Parts:
    """The HTML of slots outside the board."""
    return {f"text/{slot}": json.dumps(html) for slot, html in slots.items()}


def changes(parts: Parts, shown: Parts) -> str:
    """A JSON object of the parts that a screen needs, given those that it shows."""
    if parts.get("board") != shown.get("board"):
        shown = {}
    return "{" + ",".join(f'"{k}":{v}' for k, v in parts.items() if shown.get(k) != v) + "}"


def _encoded(view: View, display: Display) -> tuple[str, Parts]:
    """Its figure and the contents of its models. A view that comes again keeps them."""
    if display not in view.encoded:
        filling = {
            name: _data(values["data"]) if "data" in values else _plain(*values.items())
            for name, values in contents(view, display).items()
        }
        view.encoded[display] = _template(Structure.of(view), display), filling
    return view.encoded[display]


@lru_cache(maxsize=256)
def _template(structure: Structure, display: Display) -> str:
    """What ``bokeh.embed.json_item`` gives, less its definitions of the page's own components."""
    figure = empty_figure(structure, display)
    document = {"version": bokeh.__version__, "roots": [Serializer(deferred=False).encode(figure)]}
    return json.dumps({"doc": document, "root_id": figure.id}, separators=(",", ":"))


def _empty_card(card: Card, slot: str) -> str:
    if not card.views:  # with a tabindex, so that a keyboard can scroll it
        return f'<section class="card words" tabindex=0 data-text={slot}></section>'
    columns = min(card.columns, len(card.views))
    # The names of a plot's rows take room on top of an equal share.
    widths = (1 + max(map(len, view.rows), default=0) / 20 for view in card.views[:columns])
    style = {
        "least": f"{card.least or (300 if columns == 1 else 350 if columns == 2 else 600)}px",
        "columns": " ".join(f"minmax(0, {width}fr)" for width in widths),
    }
    plots = "".join(_empty_plot(card, view) for view in card.views)
    return (
        f'<section class=card style="{"; ".join(f"--{k}: {v}" for k, v in style.items())}">'
        f'<div data-text={slot}></div><div class="plots of-{columns}">{plots}</div></section>'
    )


def _empty_plot(card: Card, view: View) -> str:
    """Its label is for a screen reader. A picture keeps its shape, so that pixels are square."""
    axes = escape(" against ".join(filter(None, (view.y_label, view.x_label))))
    shape = "class=graph" * ("names" in view.layers)
    if view.is_raster:
        shape = f'class=picture style="--ratio: {view.x[1] / view.y[1]}"'
    label = ": ".join(filter(None, (card.title, axes)))
    kind = '"plot drawn-on"' if card.drawn_on else "plot"
    return f'<div class={kind} role=img aria-label="{label}"><div {shape}></div></div>'


def _words(card: Card) -> str:
    """On a projector the lecturer explains, and a caption stays only if it is a legend."""
    kind = "legend" if "class=key" in card.caption or not card.views else "plain"
    head = f"{card.button}<h2>{card.title} <span>{card.detail}</span></h2>"
    return f"{head}<p class={kind}>{card.caption}</p>{card.body}"


@lru_cache(maxsize=1024)
def _plain(*properties: tuple[str, Any]) -> str:
    return json.dumps(dict(properties))


def _data(columns: dict[str, Any]) -> str:
    return '{"data":{' + ",".join(f'"{k}":{_column(v)}' for k, v in columns.items()) + "}}"


def _column(values: Any) -> str:
    """Numbers go as base64: in single precision, or as a picture's bytes with its shape."""
    if not len(values):
        return "[]"
    if isinstance(first := values[0], str):
        return json.dumps(values)
    if isinstance(first, np.ndarray):
        return f'[{{"bytes":"{_base64(first)}","shape":{list(first.shape)}}}]'
    return f'{{"bytes":"{_base64(np.asarray(values, "<f4"))}"}}'  # which may hold NaN, unlike JSON


def _base64(array: Any) -> str:
    return base64.b64encode(array.tobytes()).decode()
