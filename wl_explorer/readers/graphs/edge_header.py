"""Which columns of an edge list hold the two ends of a tie."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from wl_explorer.errors import InputError
from wl_explorer.readers.source import listed
from wl_explorer.readers.tables.cells import counts_up, header_key, is_text
from wl_explorer.readers.tables.table import Table

WEIGHTS = ("weight", "weights", "value", "strength", "count", "freq", "frequency", "w", "tie")
NAME_HEADERS = ("name", "id", "node", "label", "vertex", "vertexnames", "names", "nodeid", "actor")
_PAIR = re.compile(r"(\w+)/(\w+)")
_PAIRS = _PAIR.findall(
    "source/target from/to src/dst src/dest src/tgt src/trg source/destination source/dest "
    "origin/destination sender/receiver sender/recipient ego/alter tail/head actor/partner "
    "von/nach quelle/ziel source/cible origen/destino",
)
# Further to the right these mean other things, such as when a tie starts and ends.
_LEADING_PAIRS = _PAIR.findall(
    "i/j u/v x/y a/b n1/n2 p1/p2 de/vers start/end left/right first/second parent/child "
    "follower/followee user/follower user/friend student/friend person/friend name/friend "
    "citing/cited",
)
_STEMS = "node|vertex|actor|id|name|person|v|x|column|col|var|end"
_FIX = "Start an edge list with the header source,target"


class Header(NamedTuple):
    """The names of an edge list's columns."""

    names: list[str]
    ends: tuple[int, int] = (0, 1)
    notices: Sequence[str] = ()
    made_up: bool = False


def find_header(table: Table) -> tuple[Table, Header] | None:
    """A usual header among the first lines, and the rows below it."""
    for k, line in enumerate(table.lines[: 1 if table.headed else 20]):
        if not _ends(line.cells):
            continue
        rest = table.below(k)
        names, lines = rest.lines[0].cells, rest.lines[1:]
        notes = all(len(above.cells) < 2 for above in table.lines[:k]) or line.number > k + 1
        if not (ends := _ends(names)):
            continue
        if len(lines) > 2 and {row.cells[0] for row in lines} == set(names[-len(lines) :]):
            return None  # a matrix, two of whose nodes are called source and target
        below = {row.cell(end) for row in lines if row.cells != names for end in ends}
        sure = table.headed or sorted(header_key(names[end]) for end in ends) in (
            ["source", "target"],
            ["from", "to"],
        )
        if not sure and (_are_nodes([names[end] for end in ends], below) or (k > 1 and not notes)):
            continue
        wider = lines and all(len(row.cells) == len(names) + 1 for row in lines)
        if wider and len(lines) > 1 and counts_up([row.cells[0] for row in lines]):
            # R's write.table has no header above its row numbers.
            names, ends = ["", *names], (ends[0] + 1, ends[1] + 1)
        notices = [] if sure else [_read_as_ends([names[end] for end in ends])]
        return rest._replace(lines=lines), Header(names, ends, notices)
    return None


def guess_header(table: Table, known: Collection[str]) -> tuple[Table, Header]:
    """For a table with no usual header. ``known`` holds the cells of the table of nodes."""
    first, rest = table.lines[0], table.lines[1:]
    names = first.cells
    indexed = not names[0] and len(names) > 2 and len({x.cells[0] for x in rest}) == len(rest)
    ends = (1, 2) if indexed else (0, 1)
    pair, extra = names[ends[0] : ends[1] + 1], names[ends[1] + 1 :]
    columns = [[line.cell(end) for line in rest] for end in ends]
    below = {*columns[0], *columns[1]}
    if len(pair) < 2 or (not table.headed and len(extra) > 1 and not all(map(is_text, names[1:]))):
        raise _neither(table)
    if any(header_key(name) in NAME_HEADERS and name not in below for name in pair) and (
        len(set(columns[0])) == len(rest) and not set(columns[0]) & set(columns[1])
    ):
        raise InputError(
            f"{table.at(first)}: {listed(names, 3)} looks like the header of a table of nodes. "
            f"{_FIX}, and give the nodes beside it (--nodes, or nodes= in Python)."
        )
    fresh = bool(rest) and all(is_text(name) and name not in below for name in pair)
    keys, words = set(map(header_key, pair)), set(filter(is_text, below))
    if fresh and {"source", "target", "from", "to", "weight"} & keys:
        raise InputError(
            f"{table.at(first)}: the header {listed(names, 3)} does not name both ends of a tie. "
            f"{_FIX}."
        )
    told = [header_key(name) in (*WEIGHTS, "relation") for name in extra]
    if (
        table.headed
        or indexed
        or (fresh and any(told))
        or (fresh and not words)
        or (fresh and below <= set(known) and not set(pair) & set(known))
        or (fresh and keys in map(set, _LEADING_PAIRS) and not _are_nodes(pair, words))
        or (fresh and extra and is_text(extra[0]) and not is_text(rest[0].cell(2)))
    ):
        if extra and not any(told):
            raise _neither(table)
        notices = [_read_as_ends(pair)]
        if table.headed and set(pair) & below:
            notices.append("If these names are a tie too, read the file with header=None.")
        return table._replace(lines=rest), Header(names, ends, notices)
    thirds = [line.cell(2) for line in table.lines]
    weighted = all(cell.startswith("{") or (cell and not is_text(cell)) for cell in thirds)
    if len(extra) > 1 or (any(thirds) and not weighted):
        raise _neither(table)
    notices = []
    if table.delimiter or table.sheet:
        doubt = " If it is a header, change it to source,target." if fresh else ""
        notices.append(f"Found no header, so the first row ({listed(pair)}) is a tie.{doubt}")
    if weighted and not thirds[0].startswith("{"):
        notices.append("The third column was read as a weight.")
    return table, Header(["source", "target", "weight"][: 2 + weighted], ends, notices, True)


def _ends(cells: list[str]) -> tuple[int, int] | None:
    keys = [header_key(cell) for cell in cells[:100]]
    for suffix in "", "id", "node", "nodeid", "name", "label":
        for source, target in _PAIRS:
            if source + suffix in keys and target + suffix in keys:
                return keys.index(source + suffix), keys.index(target + suffix)
    for k, key in enumerate(keys):
        stem = re.fullmatch(rf"({_STEMS}|[^\W\d]{{4,}})([1a])", key)
        if stem and (other := stem[1] + {"1": "2", "a": "b"}[stem[2]]) in keys:
            # A third, as in V1, V2, V3, belongs to a matrix or is a weight.
            return None if stem[1] + "3" in keys else (k, keys.index(other))
    return None


def _are_nodes(pair: list[str], below: set[str]) -> bool:
    """Nodes may well be called node1 and node2, and then others are called alike."""
    stem = header_key(pair[0])[:-1]
    alike = re.compile(re.escape(stem) + r"(\d+|[a-z])")
    return (
        not below or bool(set(pair) & below) or any(alike.fullmatch(header_key(n)) for n in below)
    )


def _read_as_ends(pair: list[str]) -> str:
    return f"The columns {listed(pair)} were read as the two ends of each tie."


def _neither(table: Table) -> InputError:
    width = max(len(line.cells) for line in table.lines)
    return InputError(
        f"{table.at(table.lines[0])}: this table of {len(table.lines)} × {width} cells is "
        f"neither a square adjacency matrix nor a plain edge list. {_FIX}, and name any further "
        "columns, such as weight or relation."
    )
