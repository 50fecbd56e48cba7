"""A network from a table with one tie, or one node's ties, to a row."""

import re
from itertools import chain

import numpy as np

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.attributes import read_columns
from wl_explorer.readers.graphs.layout import Hints, Layout
from wl_explorer.readers.graphs.names import read_names
from wl_explorer.readers.graphs.tie_columns import Selection, selections, value_selection
from wl_explorer.readers.graphs.ties import (
    ARC,
    NODES,
    ROW,
    Ties,
    check_size,
    tie_array,
    ties_between,
)
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import is_text
from wl_explorer.readers.tables.table import Table

_TOTAL = re.compile("(?i)(grand )?totals?$|sum$")
_PLAIN_ENDS = (["source", "target"], ["from", "to"])


def read_edge_list(layout: Layout, hints: Hints) -> list[Ties]:
    """One network for each way to choose ties from the rows, all on the same nodes."""
    layout = layout._replace(table=_without_footer(layout))
    table, names = layout.table, read_names(layout, hints)
    sources = [*map(names.within, layout.cells([layout.source]))]
    targets = {key: [*map(names.within, layout.cells(ks))] for key, ks in layout.targets.items()}
    mentions: dict[str, str] = {}
    for line, *ends in zip(table.lines, sources, *targets.values(), strict=True):
        if layout.names and len(line.cells) > len(layout.names):
            raise InputError(
                f"{table.at(line)}: more values than the {len(layout.names)} columns. Put quotes "
                "around a name that holds the separator."
            )
        for name in chain(*ends):
            if name not in mentions:
                mentions[name] = table.at(line)
    if len(mentions) > NODES[1]:
        check_size(table.name, len(mentions))
    labels = sorted(mentions, key=natural)
    place = {label: k for k, label in enumerate(labels)}
    notices = [*table.notices, *names.notices]
    network = Ties(table.name, labels, tie_array([]), notices, mentions=mentions)
    if survey := len(layout.ends) > 2:
        network = _with_attributes(network, layout, sources)
    elif hints.directed and (ends := [*map(layout.name, layout.ends)]) not in _PLAIN_ENDS:
        network = network.noting(f"Each arc runs from {quoted(ends[0])} to {quoted(ends[1])}.")
    found = []
    for relation, named in targets.items():
        pairs = (
            (row, place[i], place[j])
            for row, own in enumerate(sources)
            for i in own
            for j in named[row]
        )
        rows, tails, heads = np.fromiter(chain.from_iterable(pairs), int).reshape(-1, 3).T
        if survey:
            ways = [Selection(relation, [1.0] * len(sources))]
        elif hints.valued:
            ways = [value_selection(layout)]
        else:
            ways = selections(layout, tails, heads, hints.directed)
        for way in ways:
            weights = np.array(way.weights, float)[rows]
            unseen = np.isnan(weights) & way.gaps_unseen
            ties = ties_between(tails, heads, weights, ARC if survey else ROW, unseen)
            ties = ties if way.rows is None else ties[way.rows[rows]]
            found.append(
                network.noting(*way.notices)._replace(
                    ties=ties, relation=way.relation, optional=way.optional
                )
            )
    return found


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
    rows = zip(table.column(layout.ends[1]), layout.cells(layout.ends), strict=True)
    names = {name for target, cells in rows if target for name in cells}
    longest = max((len(name.split()) for name in names), default=9)
    while table.lines:
        name = table.lines[-1].cell(layout.source)
        lone = name not in names and not any(table.lines[-1].cell(k) for k in layout.ends[1:])
        wordy = len(name.split()) > longest + 1 or re.match(r".*[:=] |\(\d+ row", name)
        words = (each for each in names if is_text(each) and not _TOTAL.match(each))
        if not ((lone and wordy) or (_TOTAL.match(name) and (lone or not any(words)))):
            break
        table = table._replace(lines=table.lines[:-1])
        table = table.noting(f"Skipped {quoted(name)} below the table in {table.name}.")
    return table


def natural(name: str) -> tuple[list[str], str]:
    """V2 before V10."""
    parts = re.split(r"([0-9]+)", name)
    return [part.zfill(30) if k % 2 else part for k, part in enumerate(parts)], name
