"""A network from a table with one tie, or one node's ties, to a row."""

import re
from collections.abc import Iterator

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.attributes import read_columns
from wl_explorer.readers.graphs.layout import Hints, Layout
from wl_explorer.readers.graphs.names import read_names
from wl_explorer.readers.graphs.tie_columns import Selection, selections
from wl_explorer.readers.graphs.ties import NODES, Tie, Ties, check_size
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import is_text
from wl_explorer.readers.tables.table import Table

_TOTAL = re.compile("(?i)(grand )?totals?$|sum$")


def read_edge_list(layout: Layout, hints: Hints) -> list[Ties]:
    """One network for each way to choose ties from the rows, all on the same nodes."""
    layout = layout._replace(table=_without_footer(layout))
    table, names = layout.table, read_names(layout, hints)
    mentions: dict[str, str] = {}
    for line in table.lines:
        if layout.names and len(line.cells) > len(layout.names):
            raise InputError(
                f"{table.at(line)}: more values than the {len(layout.names)} columns. Put quotes "
                "around a name that holds the separator."
            )
        for name in (name for end in layout.ends for name in names.at(line, end)):
            if name not in mentions:
                mentions[name] = table.at(line)
    if len(mentions) > NODES[1]:
        check_size(table.name, len(mentions))
    labels = sorted(mentions, key=_natural)
    place = {label: k for k, label in enumerate(labels)}
    network = Ties(table.name, labels, [], [*table.notices, *names.notices], mentions=mentions)
    sources = [names.at(line, layout.source) for line in table.lines]
    if len(layout.ends) > 2:
        network = _with_attributes(network, layout, sources)
    found = []
    for relation, columns in layout.targets.items():
        rows = [
            [(place[i], place[j]) for i in own for k in columns for j in names.at(line, k)]
            for own, line in zip(sources, table.lines, strict=True)
        ]
        if len(layout.ends) > 2:
            ways = [Selection(relation, [1.0] * len(rows))]
        else:
            pairs = [
                (min(row[0]), max(row[0])) if row and len({*row[0]}) > 1 else None for row in rows
            ]
            ways = selections(layout, pairs)
        for way in ways:
            found.append(
                network._replace(
                    ties=[*_ties(rows, way, directed=len(layout.ends) > 2)],
                    relation=way.relation,
                    notices=[*network.notices, *way.notices],
                    optional=way.optional,
                    objection=way.objection,
                )
            )
    return found


def _ties(rows: list[list[tuple[int, int]]], way: Selection, directed: bool) -> Iterator[Tie]:
    for row, weight in zip(rows, way.weights, strict=True):
        if weight is not None:
            yield from (Tie(*pair, weight, directed) for pair in row)


def _with_attributes(network: Ties, layout: Layout, sources: list[list[str]]) -> Ties:
    """Where each person has one row, its other cells describe them."""
    pairs = zip(sources, layout.table.lines, strict=True)
    rows = {own[0]: line for own, line in pairs if own}
    if len(rows) < len(sources):
        return network
    columns = {
        name: [rows[label].cell(k) if label in rows else "" for label in network.labels]
        for k, name in enumerate(layout.names)
        if name and k not in layout.ends
    }
    attributes, notices = read_columns(columns, layout.table.decimal)
    if strangers := [label for label in network.labels if label not in rows]:
        notices.append(f"Named, but with no row of their own: {listed(strangers)}.")
    return network._replace(attributes=attributes, notices=[*network.notices, *notices])


def _without_footer(layout: Layout) -> Table:
    """A lone name is a node without ties, but a last line such as "Source: a survey" is not."""
    table = layout.table
    names = [line.cell(k) for line in table.lines if line.cell(layout.ends[1]) for k in layout.ends]
    longest = max((len(name.split()) for name in names), default=9)
    numbered = not any(is_text(name) and not _TOTAL.match(name) for name in names)
    while table.lines:
        name = table.lines[-1].cell(layout.source)
        lone = name not in names and not any(table.lines[-1].cell(k) for k in layout.ends[1:])
        wordy = len(name.split()) > longest + 1 or re.match(r".*[:=] |\(\d+ row", name)
        if not ((lone and wordy) or ((lone or numbered) and _TOTAL.match(name))):
            break
        table = table._replace(lines=table.lines[:-1])
        table = table.noting(f"Skipped {quoted(name)} below the table in {table.name}.")
    return table


def _natural(name: str) -> tuple[list[str], str]:
    """V2 before V10."""
    parts = re.split(r"([0-9]+)", name)
    return [part.zfill(30) if k % 2 else part for k, part in enumerate(parts)], name
