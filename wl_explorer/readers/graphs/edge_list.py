"""A network from a table with one tie to a row."""

import math
import re
from collections import defaultdict

from wl_explorer.errors import InputError
from wl_explorer.readers.graphs.edge_header import WEIGHTS, Header
from wl_explorer.readers.graphs.relations import check_relations
from wl_explorer.readers.graphs.ties import NODES, Tie, Ties, check_size
from wl_explorer.readers.source import listed
from wl_explorer.readers.tables.cells import as_cell, entry, header_key, is_missing
from wl_explorer.readers.tables.table import Line, Table


def read_edge_list(table: Table, header: Header) -> list[Ties]:
    """One network for each value in a column called relation, all on the same nodes."""
    keys = [header_key(name) for name in header.names]
    weight = next((keys.index(key) for key in WEIGHTS if key in keys), None)
    relation = keys.index("relation") if "relation" in keys else None
    notices = [*table.notices, *header.notices]
    lines = [line for line in table.lines if line.cells != header.names or header.made_up]
    if header.made_up:
        lines = [Line(n, [_whole(cell) for cell in cells]) for n, cells in lines]
    mentions: dict[str, str] = {}
    for line in lines:
        if len(line.cells) > len(keys):
            raise InputError(
                f"{table.at(line)}: more values than the {len(keys)} columns. Put quotes around a "
                "name that holds the separator."
            )
        for end in header.ends:
            if not line.cell(end):
                raise InputError(
                    f"{table.at(line, end)}: a node's name is missing. Give both ends of the tie, "
                    "and list nodes that have no tie in a table of nodes."
                )
            if line.cells[end] not in mentions:
                mentions[line.cells[end]] = table.at(line)
    if len(mentions) > NODES[1]:
        check_size(table.name, len(mentions))
    labels = sorted(mentions, key=_natural)
    place = {label: k for k, label in enumerate(labels)}
    groups: dict[str, list[Tie]] = defaultdict(list)
    spellings: dict[str, str] = {}
    for line in lines:
        kind = "" if relation is None else line.cell(relation) or "(blank)"
        source, target = (place[line.cells[end]] for end in header.ends)
        tie = Tie(source, target, 1.0 if weight is None else _weight(table, line, weight))
        groups[spellings.setdefault(kind.casefold(), kind)].append(tie)
    check_relations(table.name, len(groups))
    used = (*header.ends, weight, relation)
    if others := [name for k, name in enumerate(header.names) if name and k not in used]:
        every = "Every row counts as a tie. " if weight is None else ""
        notices.append(f"{every}Ignored columns: {listed(others)}.")
    return [
        Ties(table.name, labels, ties, notices, kind, mentions=mentions)
        for kind, ties in (groups or {"": []}).items()
    ]


def _weight(table: Table, line: Line, column: int) -> float:
    cell = line.cell(column)
    if cell.startswith("{"):  # networkx writes a dictionary here
        found = re.search(r"""['"]weight['"]: *(?:np\.\w+\()?([^,})]*)""", cell)
        cell = found[1] if found else "1"
    # Only the sign of a weight matters, so either reading of 1,234 will do.
    weight = math.nan if is_missing(cell) else entry(cell, ";")
    if weight is None:
        raise table.not_a_number(line, column)
    return weight


def _whole(cell: str) -> str:
    """numpy.savetxt writes node 1 as 1.000000000000000000e+00."""
    return as_cell(float(cell)) if re.fullmatch(r"\d\.\d{18}e\+\d\d", cell) else cell


def _natural(name: str) -> tuple[list[str], str]:
    """V2 before V10."""
    parts = re.split(r"([0-9]+)", name)
    return [part.zfill(30) if k % 2 else part for k, part in enumerate(parts)], name
