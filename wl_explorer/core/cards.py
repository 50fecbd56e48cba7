"""The HTML in which a notebook shows a model or a result. It has no script and fetches nothing.

Every function escapes the text that it is given, and returns ``Html``, which is not escaped again.
Text takes the colour of the notebook's theme.
"""

import base64
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.view import ESTIMATE

_GOOD, _BAD, _RULE = "#00775A", "#B34700", "1px solid rgba(128, 128, 128, 0.35)"
_CELL = f"padding: 3px 10px; white-space: nowrap; border: 0; border-bottom: {_RULE}"


class Html(str):
    """Markup that is safe as it stands."""


def _tag(name: str, style: str, *parts: str) -> Html:
    inside = "".join(part if isinstance(part, Html) else escape(part) for part in parts)
    return Html(f'<{name} style="{style}">{inside}</{name}>')


def card(*parts: str) -> Html:
    """The frame around everything else."""
    frame = f"border: {_RULE}; border-radius: 6px; padding: 10px 14px; box-sizing: border-box"
    size = "width: fit-content; max-width: min(100%, 56em); font-size: 13px; line-height: 1.45"
    return _tag("div", f"{frame}; {size}", *parts)


def heading(title: str, badge: str = "", detail: str = "") -> Html:
    """A title, with a verdict beside it and a line of detail below."""
    first = _tag("div", "", _tag("b", "font-size: 14px; margin-right: 10px", title), badge)
    return _tag("div", "margin-bottom: 6px", first, _tag("div", "opacity: 0.8", detail))


def verdict(good: bool, word: str = "converged") -> Html:
    """A badge that says the word, or its negation."""
    shape = "color: white; border-radius: 9px; padding: 1px 9px; white-space: nowrap"
    text = word if good else f"not {word}"
    return _tag("span", f"background: {_GOOD if good else _BAD}; {shape}", text)


def table(columns: Sequence[str], rows: Iterable[Sequence[str]], names: int = 0) -> Html:
    """A table whose first ``names`` columns are aligned left, and the rest right."""

    def line(kind: str, cells: Sequence[str]) -> Html:
        styled = (
            _tag(kind, f"{_CELL}; text-align: {'left' if k < names else 'right'}", cell)
            for k, cell in enumerate(cells)
        )
        return _tag("tr", "background: none", *styled)

    lines = line("th", columns), *(line("td", row) for row in rows)
    style = "border-collapse: collapse; margin: 0; font-size: inherit; table-layout: auto"
    return _tag("div", "overflow-x: auto", _tag("table", style, *lines))


def beside(*parts: str) -> Html:
    """Parts in a row, which wraps on a narrow screen."""
    style = "display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: flex-start"
    return _tag("div", style, *parts)


def notes(warnings: Iterable[str], notices: Iterable[str]) -> Html:
    """Warnings, and then notices."""
    kinds = ("Warning", _BAD, warnings), ("Note", "#8A949E", notices)
    style = "margin-top: 8px; padding-left: 8px; border-left: 3px solid"
    return Html(
        "".join(
            _tag("div", f"{style} {colour}", _tag("b", "", f"{kind}: "), text)
            for kind, colour, texts in kinds
            for text in texts
        )
    )


def image(content: bytes, kind: str, description: str, width: int) -> Html:
    """A picture held in the page itself. ``kind`` is "png" or "svg+xml"."""
    source = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
    style = "vertical-align: middle; margin: 0" + "; image-rendering: pixelated" * (kind == "png")
    return Html(f'<img src="{source}" alt="{escape(description)}" width="{width}" style="{style}">')


def drawing(shapes: str, width: int, height: int, description: str) -> Html:
    """SVG shapes as a picture, since a notebook that is not trusted drops inline SVG."""
    size = f'viewBox="0 0 {width} {height}" width="{width}" height="{height}"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{shapes}</svg>'
    return image(svg.encode(), "svg+xml", description, width)


def bars(counts: Array, width: int, height: int) -> str:
    """The SVG shape of a histogram that fills this size."""
    tops = height * (1 - counts / max(counts.max(), 1))
    edges = np.linspace(0, width, len(counts) + 1)[1:]
    steps = "".join(f"V{top:.1f}H{edge:.1f}" for top, edge in zip(tops, edges, strict=True))
    return f'<path d="M0 {height}{steps}V{height}Z" fill="{ESTIMATE}"/>'
