"""Joining a table of nodes to a network."""

import difflib
import re
from collections import defaultdict
from collections.abc import Sequence

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.attributes import read_columns
from wl_explorer.readers.graphs.node_table import NodeTable
from wl_explorer.readers.graphs.ties import NODES, Ties, check_size
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import are_placeholders, header_key, is_text, without_prefix


def join(network: Ties, nodes: NodeTable) -> Ties:
    """An edge list takes its nodes from the table. Any other network gains only attributes."""
    network = _respelt(network, nodes)
    if network.mentions is not None:
        return _take_nodes(network, nodes)
    labels = network.labels
    anonymous = are_placeholders(labels)
    # An attribute may run from 1 to n by chance, so only a column of names can match numbers.
    columns = nodes.name_columns() if anonymous and not is_text(labels[0]) else _columns(nodes)
    matches = [(_match(labels, nodes.column(k)), k) for k in columns]
    rows, column = max(matches, key=lambda match: len(match[0]), default=({}, 0))
    if network.ids and not rows:
        for k in nodes.name_columns():
            if header_key(nodes.header[k]) == "id" and set(network.ids) <= set(nodes.column(k)):
                rows = {name: row for row, name in enumerate(nodes.names(k))}
                joined = _add(network, nodes, k, [rows[key] for key in network.ids])
                return joined.noting("The table of nodes was matched by the ids in the file.")
    if len(rows) < len(labels):
        if anonymous:
            return _by_position(network, nodes)
        missing = next(label for label in labels if label not in rows)
        raise _not_listed(network.name, missing, nodes, column)
    names = nodes.names(column)
    if anonymous:
        network = network.noting("The table of nodes was matched by the nodes' numbers.")
    joined = _add(network, nodes, column, [rows[label] for label in labels])
    if loose := [label for label in labels if names[rows[label]] != label]:
        joined = joined.noting(
            f"Names matched despite letter case or shortening: {len(loose)}, such as "
            f"{quoted(loose[0])} to {quoted(names[rows[loose[0]]])}.",
        )
    used = set(rows.values())
    if extra := [name for k, name in enumerate(names) if k not in used]:
        if anonymous:  # numbers can be trusted only if the table has just those
            return _by_position(network, nodes)
        joined = joined.noting(f"Not in the network, and so left out: {listed(extra)}.")
    return joined


def _respelt(network: Ties, nodes: NodeTable) -> Ties:
    """Take the table's names where they differ only as id7 does from 7, or Al.Li from Al Li."""
    labels, listed_as = network.labels, map(nodes.column, _columns(nodes))
    if are_placeholders(labels) or any({*labels} <= {*names} for names in listed_as):
        return network
    for names in map(nodes.column, nodes.name_columns() or [0]):
        for bare in without_prefix, with_dots:
            spelt, keys = dict(zip(bare(names), names, strict=True)), bare(labels)
            if len(spelt) == len(names) and len({*keys} & {*spelt}) == len(labels):
                new = dict(zip(labels, map(spelt.__getitem__, keys), strict=True))
                mentions = network.mentions and {new[k]: v for k, v in network.mentions.items()}
                old = next(label for label in labels if new[label] != label)
                notice = f"Names were matched as {quoted(old)} is to {quoted(new[old])}."
                return network._replace(labels=[*new.values()], mentions=mentions).noting(notice)
    return network


def _take_nodes(network: Ties, nodes: NodeTable) -> Ties:
    tied = set(network.labels)
    # With both an id and a name, use the one that the edge list uses. An index may fit by chance.
    columns = sorted(_columns(nodes), key=lambda k: not nodes.header[k])
    if (named := nodes.name_columns()) and not any(map(is_text, tied)):
        columns = [k for k in columns if k in named or (k < 2 and nodes.is_unique(k))]
    column = max(columns, key=lambda k: len(tied & set(nodes.column(k))))
    check_size(nodes.table.name, len(nodes.table.lines))
    present = {*nodes.column(column)}
    for name, place in (network.mentions or {}).items():
        if name not in present:
            raise _not_listed(place, name, nodes, column)
    labels = nodes.names(column)
    if nodes.header[column] and column not in named:
        key = quoted(nodes.header[column])
        network = network.noting(f"The nodes' names were read from below the header {key}.")
    return _add(network.on_nodes(labels), nodes, column, range(len(labels)))


def _by_position(network: Ties, nodes: NodeTable) -> Ties:
    size, count = len(network.labels), len(nodes.table.lines)
    if count != size:
        raise InputError(
            f"{nodes.table.name} has {count} rows for {size} nodes. The network has no names to "
            "match, so give one row for each node, in order, below a header."
        )
    rows, how = list(range(size)), "row order"
    for k in nodes.name_columns():
        cells = nodes.column(k)
        order = sorted(rows, key=lambda row: (len(cells[row]), cells[row]))
        if order != rows and are_placeholders([cells[row] for row in order]):
            rows, how = order, "the order of its numbers"
            break
    names = (k for k in nodes.name_columns() if any(map(is_text, nodes.column(k))))
    if (column := next(filter(nodes.is_unique, names), None)) is not None:
        cells = nodes.column(column)
        network = network._replace(labels=[cells[row] for row in rows])
    notice = f"The network has no names of its own, so the table of nodes was matched by {how}."
    return _add(network, nodes, column, rows).noting(notice)


def _columns(nodes: NodeTable) -> list[int]:
    return list(dict.fromkeys([*nodes.name_columns(), *range(len(nodes.header))]))


def _match(labels: Sequence[str], names: list[str]) -> dict[str, int]:
    """Each label's row. UCINET puts names in capitals and cuts the long ones to one length."""
    exact = {name: k for k, name in enumerate(names)}
    rows = {label: exact[label] for label in labels if label in exact}
    longest = max(map(len, labels))
    alike = defaultdict(list)
    for k, name in enumerate(names):
        alike[name[: longest if longest >= 8 and is_text(name) else None].casefold()].append(k)
    taken = {*rows.values()}
    for label in labels:
        found = alike[label.casefold()]
        if label not in rows and len(found) == 1 and found[0] not in taken:
            rows[label] = found[0]
            taken.add(found[0])
    return rows


def _add(network: Ties, nodes: NodeTable, names: int | None, rows: Sequence[int]) -> Ties:
    columns: dict[str, list[str]] = {}
    for k, key in enumerate(nodes.header):
        if key and k != names:
            if key in columns:
                raise InputError(
                    f"{nodes.table.name}: two columns are called {quoted(key)}. Rename one."
                )
            cells = nodes.column(k)
            columns[key] = [cells[row] for row in rows]
    attributes, notices = read_columns(columns, nodes.table.decimal)
    if replaced := [key for key in attributes if key in network.attributes]:
        notices.append(f"The table of nodes replaced the network's own {listed(replaced)}.")
    return network._replace(
        attributes={**network.attributes, **attributes},
        notices=[*network.notices, *nodes.table.notices, *notices],
    )


def with_dots(names: Sequence[str]) -> list[str]:
    """Al Li as Al.Li, which is how R writes the name of a column."""
    return [re.sub(r"\W", ".", name) for name in names]


def suggestion(name: str, names: Sequence[str]) -> str:
    """A question that names the nearest of ``names``, if any is near."""
    folded = {each.casefold(): each for each in names[: NODES[1]]}
    close = difflib.get_close_matches(name.casefold(), folded, 1, 0.8)
    return f"Is it {quoted(folded[close[0]])}?" if close else ""


def _not_listed(place: str, name: str, nodes: NodeTable, column: int) -> InputError:
    fix = suggestion(name, nodes.column(column)) or "Add a row for it, or correct the name."
    return InputError(f"{place}: {quoted(name)} is not a node in {nodes.table.name}. {fix}")
