"""Cards of plots and text, laid out in rows and repainted in place."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import panel as pn
from bokeh.models.ui.ui_element import UIElement
from panel.io.notebook import patch_inline_stylesheets

from wl_explorer.app.components import Text
from wl_explorer.plots.chart import Chart, structure
from wl_explorer.plots.view import LOOKS, View

_FLEX = {"min-width": "0", "min-height": "0"}


@dataclass(frozen=True)
class Card:
    """A heading, a sentence on how to read the card, and a grid of plots. Text is HTML."""

    title: str
    caption: str
    views: tuple[View, ...] = ()
    detail: str = ""  # live figures, beside the title
    body: str = ""
    columns: int = 1
    width: float = 1  # relative to the rest of its row


@dataclass(frozen=True)
class Row:
    """Cards side by side."""

    cards: list[Card]
    height: float = 1  # relative to the other rows


def key(style: str, words: str) -> str:
    """Words in a caption, after a swatch of the layer that they name."""
    return f'<span style="white-space: nowrap"><i class={style}></i>{words}</span>'


def method_key(look: str, words: str = "") -> str:
    """A method's name, or other words, after a swatch of its line."""
    label, colour, dashes = LOOKS[look]
    stroke = f'stroke="{colour}" stroke-width="3" stroke-dasharray="{" ".join(map(str, dashes))}"'
    swatch = f'<svg width="22" height="8" aria-hidden="true"><path d="M0 4H19" {stroke}/></svg>'
    return f'<span style="white-space: nowrap">{swatch}{words or label}</span>'


def table(headings: Sequence[str], rows: Sequence[str]) -> str:
    """A table of rows made by ``table_row``."""
    cells = "".join(f"<th scope=col>{heading}</th>" for heading in headings)
    return f"<table><thead><tr>{cells}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def table_row(name: str, cells: Sequence[str], kind: str = "") -> str:
    """One row. Its name and cells are HTML, and its kind is a CSS class."""
    return f'<tr class="{kind}"><th scope=row>{name}</th><td>{"</td><td>".join(cells)}</td></tr>'


class _OfflineRow(pn.Row):
    """In a notebook Panel inlines styles only at first display, and later ones come from a CDN."""

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        model: Any = super()._get_model(doc, root, parent, comm)
        if comm:
            for element in model.select({"type": UIElement}):
                patch_inline_stylesheets(element)
        return model


class Board:
    """Shows rows of cards. It builds new figures only when their structure changes."""

    def __init__(self) -> None:
        waiting = Text(html="<p>The data and the plots will appear here in a moment.</p>", margin=8)
        self.layout = pn.Column(
            waiting, sizing_mode="stretch_both", styles=_FLEX, margin=(0, 6, 6, 6)
        )
        self._structure: Any = None
        self._parts: list[tuple[Text, list[Chart]]] = []

    def show(self, rows: list[Row]) -> None:
        """Paint one frame."""
        cards = [card for row in rows for card in row.cards]
        wanted = [(card.width, [structure(view) for view in card.views]) for card in cards]
        if wanted != self._structure:
            self._structure, self._parts = wanted, []
            self.layout.objects = [
                _OfflineRow(*map(self._build, row.cards), **_share(row.height)) for row in rows
            ]
            return
        for card, (_, charts) in zip(cards, self._parts, strict=True):
            for view, chart in zip(card.views, charts, strict=True):
                chart.show(view)
        for card, (text, _) in zip(cards, self._parts, strict=True):
            text.html = _html(card)

    def _build(self, card: Card) -> pn.Column:
        text = Text(html=_html(card), sizing_mode="stretch_width", margin=0, min_height=50)
        charts = [Chart(view) for view in card.views]
        self._parts.append((text, charts))
        panes = [pn.pane.Bokeh(chart.figure, margin=0) for chart in charts]
        for chart, view in zip(charts, card.views, strict=True):
            names = 7 * max(map(len, view.rows), default=0)  # pixels, on top of an equal share
            chart.figure.styles = {"flex": f"1 1 {names}px", **_FLEX}
        grid = [
            pn.Row(*panes[first : first + card.columns], **_share(1))
            for first in range(0, len(panes), card.columns)
        ]
        overflow = {} if charts else {"overflow": "auto"}
        return pn.Column(text, *grid, margin=(6, 8, 2, 8), **_share(card.width, **overflow))


def _share(weight: float, **styles: str) -> dict[str, Any]:
    return {"sizing_mode": "stretch_both", "styles": {"flex": f"{weight} 1 0", **_FLEX, **styles}}


def _html(card: Card) -> str:
    return f"<h2>{card.title}<span>{card.detail}</span></h2><p>{card.caption}</p>{card.body}"
