"""Tables with one row for each node, followed by the nodes that it names."""

import operator
import re
from collections.abc import Sequence
from itertools import chain

from wl_explorer.readers.graphs.header import (
    families,
    has_header,
    is_surely_headed,
    split_header,
)
from wl_explorer.readers.graphs.layout import Hints, Layout, WhichColumns
from wl_explorer.readers.graphs.tie_columns import WEIGHTS
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import header_key, is_text, spelt
from wl_explorer.readers.tables.table import Line, Table

Columns = Sequence[Sequence[str]]
_TWO_ENDS = re.compile("node|vertex|actor|id|name|person|v|x|col(umn)?|var|end")
_CHOICES = re.compile("(?i)friend|pick|choice|nom|alter")
_NOBODY = re.compile(r"0|-\d+|9+[789]")  # how surveys write "no one" among numbered people


def adjacency_list(table: Table) -> Layout | None:
    """Rows of different lengths with no header, as networkx writes them."""
    if all(re.match(r"[^:]+:( |$)", line.cells[0]) for line in table.lines):
        table = table._replace(lines=[*map(_without_colon, table.lines)])
    lengths = {len(line.cells) for line in table.lines}
    if table.headed or len(lengths) < 2 or max(lengths) < 3:
        return None
    rows = [line.cells for line in table.lines]
    keys, named = {row[0] for row in rows}, {cell for row in rows for cell in row[1:]}
    plain = len(keys) == len(rows) and all(len({*row} - {""}) == len(row) for row in rows)
    if not plain or not named & keys or is_surely_headed(table):
        return None
    if any(map(is_text, keys)):  # a header's words are new, and a weight is no name
        last = {row[-1] for row in rows if len(row) > 2}
        new = len(rows[0]) == max(lengths) and not {*rows[0]} & {c for r in rows[1:] for c in r}
        fits = all(map(is_text, named)) and (last & keys or len(lengths) > 2)
        fits = fits and (not new or named <= keys)
    else:
        fits = named <= keys or (max(lengths) > 3 and not any(map(is_text, named)))
    return _layout(table, [], 0, {"": range(1, max(lengths))}) if fits else None


def nominations(table: Table, hints: Hints) -> Layout | None:
    """A column that names each person once, and two or more that name others among them."""
    if table.width < 3 or len(table.lines) < 3:
        return None
    recurs = any(table.lines[0].cells[0] in line.cells for line in table.lines[1:])
    body, names = (table, []) if recurs and not table.headed else split_header(table)
    columns = [spelt(body.column(k)) for k in range(min(max(body.width, len(names)), 300))]
    keyed = [k for k, cells in enumerate(columns[:10]) if len({*cells} - {""}) == len(cells)]
    for key in sorted(keyed, key=lambda k: not any(names[k : k + 1])):
        if found := _in_families(columns, names, key) or _in_a_run(columns, names, key):
            if names and has_header(table, Layout(body, names, key, found).ends, hints):
                return _layout(body, names, key, found)
            return None if key else _layout(table, [], 0, {"": range(1, table.width)})
    return None


def _in_families(columns: Columns, names: Sequence[str], key: int) -> dict[str, Sequence[int]]:
    """Columns such as friend1, friend2, …, by their relation."""
    people, groups = columns[key], families(names)
    if any(key in places for places in groups.values()):
        return {}
    found: dict[str, Sequence[int]] = {
        stem: places
        for stem, places in groups.items()
        if (picks := [columns[k] for k in places if k < len(columns)])
        and _name_others(picks, people)
        and _are_picks(picks, people)
    }
    if len(found) != 1 or any(map(is_text, people)):
        return found
    # The key may only number the rows of an edge list.
    [(stem, places)] = found.items()
    picks = [columns[k] for k in places if k < len(columns)]
    title = (names[key : key + 1] or [""])[0]
    if _is_padded(picks, people):
        return found
    if _TWO_ENDS.fullmatch(header_key(stem)) and (len(places) == 2 or not title):
        return {}
    if len(places) > 2 or (title and _CHOICES.search(stem)):
        return found
    if not title or any(map(operator.eq, [*picks[0], *picks[1]], [*people, *people])):
        return {}
    if {*picks[0], *picks[1]}.isdisjoint(people[len(people) * 2 // 3 :]):
        return {}
    pair = [names[k] for k in places]
    raise WhichColumns(
        f"The column {quoted(title)} may number the ties, or the people who named {listed(pair)}.",
        ("one tie to a row", pair),
        ("one person to a row", [title, *pair]),
    )


def _in_a_run(columns: Columns, names: Sequence[str], key: int) -> dict[str, Sequence[int]]:
    """Columns of any name after the key. Numbers match by chance, so they need more evidence."""
    people, after = columns[key], range(key + 1, len(columns))
    naming = [k for k in after if _name_others([columns[k]], people)]
    picks, words = [columns[k] for k in naming], any(map(is_text, people))
    if len(naming) < 2 or not _are_picks(picks, people):
        return {}
    if not words:
        widely = not {*chain(*picks)}.isdisjoint(people[len(people) * 2 // 3 :])
        weighted = any(header_key(name) in WEIGHTS for name in names)
        if key or names[:1] == [""] or weighted:
            return {}
        if not (_is_padded(picks, people) or (len(naming) > 2 and widely)):
            return {}
    # A last choice may have few answers, and those may be people outside the table.
    later = [k for k in after if k > naming[-1] and (not names or not any(columns[k]))]
    return {"": naming + [k for k in later if all(is_text(c) == words for c in columns[k] if c)]}


def _without_colon(line: Line) -> Line:
    """From a line such as Ada: Ben, Cal."""
    cells = [*re.split(": ?", line.cells[0], maxsplit=1), *line.cells[1:]]
    return Line(line.number, [cell.rstrip(",") for cell in cells if cell])


def is_nobody(cell: str) -> bool:
    """Whether a number that belongs to nobody is a code for no answer."""
    return bool(_NOBODY.fullmatch(cell))


def _layout(body: Table, names: Sequence[str], key: int, found: dict[str, Sequence[int]]) -> Layout:
    layout = Layout(body, names, key, found)
    who = f"in {quoted(names[key])}" if names else "first in it"
    whom = f"in {listed([layout.name(k) for k in layout.ends[1:]])}" if names else "after it"
    return layout._replace(table=body.noting(f"Each row ties the node {who} to every node {whom}."))


def _answers(cells: Sequence[str], people: set[str]) -> list[str]:
    return [cell for cell in cells if cell in people or (cell and not is_nobody(cell))]


def _name_others(picks: Columns, people: Sequence[str]) -> bool:
    """Whether at least half of the answers are other people in the table."""
    known = {*people}
    given = _answers([*chain(*picks)], known)
    pairs = (pair for cells in picks for pair in zip(cells, people, strict=True))
    return 2 * sum(cell in known and cell != own for cell, own in pairs) >= len(given) > 0


def _are_picks(columns: Columns, people: Sequence[str]) -> bool:
    """Few people name themselves, or one person twice. Scores and counts repeat all the time."""
    known = {*people}
    rows = [[own, *_answers(picks, known)] for own, *picks in zip(people, *columns, strict=True)]
    return 5 * sum(len({*row}) < len(row) for row in rows) <= len(rows)


def _is_padded(picks: Columns, people: Sequence[str]) -> bool:
    """Whether some rows end in no answers. In a list of ties, a missing end may be either."""
    known = {*people}
    answered = [[bool(_answers([cell], known)) for cell in row] for row in zip(*picks, strict=True)]
    in_order = all(row == sorted(row, reverse=True) for row in answered)
    return in_order and not all(map(all, answered))
