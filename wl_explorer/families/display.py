"""A model as a notebook shows it: a picture of the data, beside their statistics."""

import io
from html import escape

import numpy as np
from PIL import Image

from wl_explorer.core import cards
from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import CLASS_COLOURS, View
from wl_explorer.families.model import Model
from wl_explorer.families.registry import family_for, family_of

_DARK, _LIGHT, _NO_VALUE = (31, 45, 61), (241, 237, 228), (204, 121, 167)
_SIDE, _MOST_PIXELS = 192, 256  # across a picture: on the screen, and in its file
_MOST_NODES, _MOST_TIES = 100, 1000  # to draw. A larger graph shows its degrees, which is quick.
_PAPER = '<rect width="100%" height="100%" rx="4" fill="white"/>'
_FONT = 'font-family="sans-serif" font-size="10" fill="#1A1A1A"'


def model_html(model: Model) -> str:
    """Settings that pose no problem are shown as a warning, since a display should not raise."""
    family = family_for(model)
    try:
        problem = model.problem()
    except InputError as error:
        return cards.card(cards.heading(family.title), cards.notes([str(error)], []))
    tables = [_table("statistic", "observed", model.statistics)]
    tables += [_table("parameter", "true value", dict(problem.truth))] if problem.truth else []
    source = "data of size " if problem.own_code else "simulated; " if problem.truth else ""
    prior = f"; prior {model.prior}" if hasattr(model, "prior") else ""
    return cards.card(
        cards.heading(family.title, detail=f"{source}{family.size(problem)}{prior}"),
        cards.beside(data_picture(problem), *tables),
        cards.notes([problem.objection] if problem.objection else [], problem.notices),
    )


def data_picture(problem: Problem) -> cards.Html:
    """The lattice, the image or the graph, as a small picture."""
    if problem.is_listed and (len(problem.data) > _MOST_NODES or len(problem.start) > _MOST_TIES):
        return _degrees(problem)
    view = family_of(problem).data_view(problem)
    return _raster(view) if view.is_raster else _graph(view)


def _table(kind: str, heading: str, values: dict[str, float], most: int = 12) -> cards.Html:
    rows = [[k, f"{v:,}" if isinstance(v, int) else f"{v:,.6g}"] for k, v in values.items()]
    more = [[f"and {len(rows) - most:,} more", ""]] if len(rows) > most else []
    return cards.table([kind, heading], rows[:most] + more, names=1)


def _raster(view: View) -> cards.Html:
    if "classes" in view.layers:
        codes = view.layers["classes"][0][0]
        palette = np.array([list(bytes.fromhex(colour[1:])) for colour in CLASS_COLOURS])
    else:
        codes = view.layers["picture"][0][0]
        palette = np.vstack([_NO_VALUE, np.linspace(_DARK, _LIGHT, 255)])
    stride, file = -(-max(codes.shape) // _MOST_PIXELS), io.BytesIO()
    Image.fromarray(palette.astype(np.uint8)[codes[::-stride, ::stride]]).save(file, "PNG")
    width = max(_SIDE * codes.shape[1] // max(codes.shape), 4)
    return cards.image(file.getvalue(), "png", "The data", width)


def _graph(view: View) -> cards.Html:
    width, height, shapes = round(view.x[1]), round(view.y[1]), [_PAPER]
    for style, layer in view.layers.items():
        if style.endswith(("ties", "arrows", "unseen")):
            lines = zip(*layer[:4], strict=True)
            path = "".join(
                f"M{a:.1f} {height - b:.1f}L{c:.1f} {height - d:.1f}" for a, b, c, d in lines
            )
            pen = '"#CC79A7" stroke-dasharray="3"' if style == "unseen" else '"#55616E"'
            shapes.append(f'<path d="{path}" stroke={pen}/>')
        elif style.endswith("nodes"):
            shapes += [
                f'<circle cx="{x:.1f}" cy="{height - y:.1f}" r="3" fill="rgb{_DARK}"/>'
                for x, y in zip(*layer[:2], strict=True)
            ]
        elif style == "names":
            shapes += [_name(x, height - y, name) for x, y, name in zip(*layer[:3], strict=True)]
    return cards.drawing("".join(shapes), width, height, "The observed graph")


def _name(x: float, y: float, name: str) -> str:
    half = 2.7 * len(name) + 3
    return (
        f'<rect x="{x - half:.1f}" y="{y - 7:.1f}" width="{2 * half:.1f}" height="14" rx="4" '
        'fill="#F4F6F8" stroke="#55616E" stroke-width="0.6"/>'
        f'<text x="{x:.1f}" y="{y + 3.5:.1f}" text-anchor="middle" {_FONT}>{escape(name)}</text>'
    )


def _degrees(problem: Problem) -> cards.Html:
    degrees = np.bincount(problem.start.ravel(), minlength=len(problem.data))
    most = int(degrees.max())
    counts = np.bincount(degrees // (most // 60 + 1))
    shapes = (
        f'{_PAPER}<g transform="translate(10 10)">{cards.bars(counts, 240, 120)}</g>'
        f'<g {_FONT}><text x="10" y="144">0</text>'
        '<text x="130" y="144" text-anchor="middle">nodes by number of ties</text>'
        f'<text x="250" y="144" text-anchor="end">{most:,}</text></g>'
    )
    return cards.drawing(shapes, 260, 152, "Histogram of the nodes' degrees")
