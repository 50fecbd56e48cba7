"""Cards of plots and text in rows, as plain data, and the bits of HTML that go in them.

Whatever came from a user must be escaped before it is put in a card.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from wl_explorer.core.view import View
from wl_explorer.plots.palette import adaptable
from wl_explorer.plots.styles import LOOKS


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
    least: int = 0  # pixels across, where a narrow screen makes cards wrap; 0 to suit its plots
    button: str = ""  # beside the title
    drawn_on: bool = False  # strokes of the pointer on its plots go to Python


@dataclass(frozen=True)
class Row:
    """Cards side by side."""

    cards: list[Card]
    height: float = 1  # relative to the other rows


def key(style: str, words: str) -> str:
    """Words in a caption, after a swatch of the layer that they name."""
    return f"<span class=key><i class={style}></i>{words}</span>"


def method_key(look: str, words: str = "") -> str:
    """A method's name, or other words, after a swatch of its line."""
    label, colour, dashes, _ = LOOKS[look]
    stroke = f'style="stroke: {adaptable(colour)}" stroke-dasharray="{" ".join(map(str, dashes))}"'
    swatch = f'<svg width="22" height="8" aria-hidden="true"><path d="M0 4H19" {stroke}/></svg>'
    return f"<span class=key>{swatch}{words or label}</span>"


def action(name: str, words: str, enabled: bool = True, label: str = "") -> str:
    """A button, whose name a live view is sent when it is pressed. All of its text is plain."""
    more = " disabled" * (not enabled) + f' aria-label="{escape(label)}"' * bool(label)
    return f'<button data-action="{escape(name)}"{more}>{escape(words)}</button>'


def table(headings: Sequence[str], rows: Sequence[str]) -> str:
    """A table of rows made by ``table_row``."""
    cells = "".join(f"<th scope=col>{heading}</th>" for heading in headings)
    return f"<table><thead><tr>{cells}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def table_row(name: str, cells: Sequence[str], kind: str = "") -> str:
    """One row. Its name and cells are HTML, and its kind is a CSS class."""
    return f'<tr class="{kind}"><th scope=row>{name}</th><td>{"</td><td>".join(cells)}</td></tr>'


def status_line(
    headline: str, detail: str, fraction: float, bad: bool = False, count: str = ""
) -> str:
    """A headline, a count and a sentence over a progress bar. Only the sentence is HTML."""
    return (
        f"<div class=status role=status aria-live=off><b>{escape(headline)}</b> "
        f"<span>{count}</span> <p>{detail}</p></div>"
        f'<div class="bar {"bad" if bad else ""}"><div style="width: {fraction:.0%}"></div></div>'
    )


def trouble_box(*messages: str) -> str:
    """A box of the plain messages that are not empty, or nothing."""
    lines = "".join(f"<p>{escape(message)}</p>" for message in messages if message)
    return f"<div class=trouble role=alert>{lines}</div>" if lines else ""
