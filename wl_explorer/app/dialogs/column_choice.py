"""The first rows of an uploaded table, and the choice of the columns that name its nodes."""

from collections.abc import Callable
from html import escape
from typing import Any

import param

from wl_explorer.app.widgets.base import Select, Text, Ticks, box
from wl_explorer.readers.tables.cells import is_text

_MOST_COLUMNS, _LONGEST = 40, 24
_AUTOMATIC = {"Decide for me": -1}


class ColumnChoice:
    """``changed`` is called when the visitor has chosen anew."""

    def __init__(self, changed: Callable[[], Any]) -> None:
        self._first: list[str] = []
        self._table = Text()
        self._source = Select(label="Ties run from", options=_AUTOMATIC)
        self._header = Select(label="The first row is", options={"A header": True, "A tie": False})
        self._targets = Ticks(inline=True, css_classes=["wrapping"])
        self._more = box("group", Text("<p>To the nodes in:</p>"), self._targets, self._header)
        self.layout = box("group", self._table, self._source, self._more)
        self._showing = False

        def choose(event: param.parameterized.Event) -> None:
            self._more.visible = self._source.value >= 0
            if not self._showing:
                changed()

        for widget in self._source, self._targets, self._header:
            widget.param.watch(choose, "value")
        self.show([])

    @property
    def columns(self) -> list[str] | None:
        """As ``columns=`` takes them: names if they are a header's, and otherwise numbers."""
        source = self._source.value
        places = [source, *sorted(k for k in self._targets.value if k != source)]
        if source < 0:
            return None
        names = [self._first[k] for k in places]
        usable = self._header.value and all(n and self._first.count(n) == 1 for n in names)
        return names if usable else [str(k + 1) for k in places]

    def show(self, rows: list[list[str]]) -> None:
        """Start again, with another file's rows. With none, nothing is shown."""
        width = min(max(map(len, rows), default=0), _MOST_COLUMNS)
        rows = [(row + [""] * width)[:width] for row in rows]
        self._first, self._showing = rows[0] if rows else [], True
        options = {f"{k + 1}: {_short(cell)}": k for k, cell in enumerate(self._first)}
        self._source.param.update(options=_AUTOMATIC | options, value=-1)
        self._targets.param.update(options=options, value=[])
        self._header.value = all(map(is_text, filter(None, self._first)))
        self._table.object = _preview(rows, width)
        self._more.visible, self.layout.visible, self._showing = False, bool(rows), False


def _preview(rows: list[list[str]], width: int) -> str:
    head = "".join(f"<th>{k + 1}</th>" for k in range(width))
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(_short(cell))}</td>" for cell in row) + "</tr>"
        for row in rows
    )
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'<div class=preview role=region aria-label="The first rows" tabindex=0>{table}</div>'


def _short(cell: str) -> str:
    return cell if len(cell) <= _LONGEST else cell[: _LONGEST - 1] + "…"
