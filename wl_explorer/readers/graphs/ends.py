"""Which two columns of a list hold the ends of its ties."""

import math
from collections.abc import Sequence
from itertools import combinations

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.header import (
    NAME_HEADERS,
    conventional_ends,
    families,
    has_header,
    is_reversed,
    is_surely_headed,
    split_header,
)
from wl_explorer.readers.graphs.layout import Hints, Layout, WhichColumns
from wl_explorer.readers.graphs.tie_columns import WEIGHTS
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import (
    counts_up,
    entry,
    header_key,
    is_mark,
    is_text,
    spelt,
)
from wl_explorer.readers.tables.table import Table

Pair = tuple[int, int]
_MOST_COLUMNS = 40  # that are searched for a pair
_CLEARLY = 1.5  # times the score of any other pair of columns
_FEW = 3  # a score that may be chance


def chosen_layout(table: Table, columns: Sequence[str]) -> Layout:
    """For columns that the user gave: by their names in the header, or else by number."""
    numbers = all(name.isdecimal() and len(name) < 9 for name in columns)
    top = 0 if numbers and not is_surely_headed(table) else 1 if table.headed else 20
    for k, line in enumerate(table.lines[:top]):
        for key in str, header_key:
            if {*map(key, columns)} <= {*map(key, line.cells)} and not (numbers and k):
                body, names = split_header(table.below(k))
                keys = [*map(key, names)]
                source, *targets = (keys.index(key(name)) for name in columns)
                return Layout(body, names, source, {"": targets})
    if not numbers or not all(1 <= int(name) <= table.width for name in columns):
        raise InputError(
            f"{table.name} has no columns {listed(columns)}. Choose from its first row, "
            f"{listed(table.lines[0].cells, 20)}, or give numbers from 1 to {table.width}."
        )
    source, *targets = ends = [int(name) - 1 for name in columns]
    try:
        headed = has_header(table, ends, Hints())
    except WhichColumns:  # numbers are the answer to that question
        headed = False
    body, names = split_header(table) if headed else (_unheaded(table, ends), [])
    return Layout(body, names, source, {"": targets})


def conventional_layout(table: Table) -> Layout:
    """For a table that starts with source,target or the like."""
    body, names = split_header(table)
    source, target = conventional_ends(names) or (0, 1)
    if {header_key(names[source]), header_key(names[target])} - {"source", "target", "from", "to"}:
        body = body.noting(_read_as_ends([names[source], names[target]]))
    return Layout(body, names, source, {"": [target]})


def guessed_layout(table: Table, hints: Hints) -> Layout:
    """For any other table, from what its columns hold."""
    sure = is_surely_headed(table)
    body, names = split_header(table) if sure else (table, table.lines[0].cells)
    ends = source, target = (0, 1) if is_valued_list(table, hints) else _ends(body, names, sure)
    if not has_header(table, ends, hints):
        return Layout(_unheaded(table, ends), [], source, {"": [target]})
    body, names = split_header(table)
    pair = [(names[k : k + 1] or [""])[0] for k in ends]
    sources, targets = {*body.column(source)}, {*body.column(target)}
    keys, place = {*map(header_key, pair)}, table.at(table.lines[0])
    if keys & {*NAME_HEADERS} and len(sources) == len(body.lines) and not sources & targets:
        raise WhichColumns(
            f"{place}: {listed(names, 3)} looks like the header of a table of nodes, which goes "
            "beside a list of ties (--nodes, or nodes= in Python)."
        )
    if keys & {*WEIGHTS}:
        raise WhichColumns(
            f"{place}: the header {listed(names, 3)} does not name both ends of a tie."
        )
    body = body.noting(_read_as_ends(pair))
    if table.headed and {*pair} & (sources | targets):
        body = body.noting("If these names are a tie too, read the file with header=None.")
    if hints.directed and is_reversed(*pair):
        source, target = target, source
    return Layout(body, names, source, {"": [target]})


def is_valued_list(table: Table, hints: Hints) -> bool:
    """Where values are wanted, three columns that end in numbers are two nodes and their value."""
    plain = hints.valued and table.width == 3 and bool(table.lines[0].cells[0])
    return plain and not any(map(is_text, {*table.column(2)[1:]}))


def _ends(body: Table, names: Sequence[str], headed: bool) -> Pair:
    """The ends are the two columns that draw on one stock of names."""
    start = int(headed and not names[0] and body.width > 2)  # after an index
    width, first = max(body.width, len(names)), (start, start + 1)
    if width - start == 2:
        return first
    new = not any({*names} & {*line.cells} for line in body.lines[1:])
    titles = names if headed or (new and all(map(is_text, names))) else []
    columns = {
        k: spelt(cells)
        for k in range(start, min(width, _MOST_COLUMNS))
        if _may_be_names(cells := body.column(k))
    }
    scores = {pair: _score(pair, columns) for pair in combinations(columns, 2)}
    groups = [tuple(places) for places in families(titles).values()]
    found = [pair for pair in scores if pair in groups]  # such as firm1 and firm2
    third = {*body.column(start + 2)}
    plain = width - start == 3 and not any(is_text(cell) and cell[0] != "{" for cell in third)
    told = {*map(header_key, titles[start + 2 :])} & {*WEIGHTS, "relation"}
    if not found and (told or (plain and (not titles or groups))):  # as most programs write it
        rivals = [
            pair for pair in scores if scores[pair] > 1 and (plain or pair[1] < len(titles) - 1)
        ]
        if scores.get(first) or not rivals or (told and plain):
            return first
        found = [first] * (first in scores) + rivals
    else:
        found = found or [pair for pair in scores if scores[pair] or len(scores) == 1]
        found = _without_attributes(sorted(found, key=lambda pair: -scores[pair])[:10], columns)
        clear = bool(found) and scores[found[0]] > _FEW
        found = [pair for pair in found if not clear or _CLEARLY * scores[pair] >= scores[found[0]]]
    if len(found) == 1:
        return found[0]
    ways = [[titles[k] if k < len(titles) else k + 1 for k in pair] for pair in sorted(found[:4])]
    raise WhichColumns(
        f"{body.name} is neither a square adjacency matrix, nor a list in which two of the {width} "
        "columns are clearly the ends of ties.",
        *((f"ties from {_column(i)} to {_column(j)}", (i, j)) for i, j in ways),
    )


def _column(title: object) -> str:
    return f"column {title}" if isinstance(title, int) else quoted(title)


def _may_be_names(cells: Sequence[str]) -> bool:
    """Fractions are measurements, and a column of zeros and ones says yes or no."""
    values = {entry(cell) for cell in {*cells} if not is_mark(cell)}
    return None in values or not (values <= {0, 1} or any(v and v % 1 for v in values))


def _score(pair: Pair, columns: dict[int, list[str]]) -> float:
    """The names that two columns share, less for each thing that lists of ties seldom do."""
    sources, targets = (columns[k] for k in pair)
    ties = [tie for tie in zip(sources, targets, strict=True) if all(tie)]
    shared, loops = {*sources} & {*targets} - {""}, sum(i == j for i, j in ties)
    numbering = len(ties) > 5 and len(columns) > 2 and counts_up(sources)
    if 2 * loops >= len(ties) or numbering:
        return 0
    whole_square = len({*ties}) == len(shared) ** 2
    doubts = [loops and not whole_square, pair[1] > pair[0] + 1, not any(map(is_text, shared))]
    return 2 * len(shared) * math.sqrt(len({*ties}) / len(ties)) / 2 ** sum(map(bool, doubts))


def _without_attributes(pairs: list[Pair], columns: dict[int, list[str]]) -> list[Pair]:
    """In name1,name2,sex1,sex2 the first pair of columns settles the second."""

    def settles(pair: Pair, other: Pair) -> bool:
        nodes, values = (columns[i] + columns[j] for i, j in (pair, other))
        return len({*zip(nodes, values, strict=True)}) == len({*nodes}) < len(nodes)

    def yields(pair: Pair, to: Pair) -> bool:
        return not {*pair} & {*to} and settles(to, pair) and (to < pair or not settles(pair, to))

    return [pair for pair in pairs if not any(yields(pair, to) for to in pairs)]


def _unheaded(table: Table, ends: Sequence[int]) -> Table:
    if not (table.delimiter or table.sheet):
        return table
    first = [table.lines[0].cell(k) for k in ends[:2]]
    return table.noting(f"Found no header, so the first row ({listed(first)}) is a tie.")


def _read_as_ends(pair: Sequence[str]) -> str:
    return f"The columns {listed(pair)} were read as the two ends of each tie."
