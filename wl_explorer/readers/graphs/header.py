"""Whether a list of ties starts with a header."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from wl_explorer.readers.graphs.layout import Hints, WhichColumns
from wl_explorer.readers.graphs.ties import NODES
from wl_explorer.readers.source import listed
from wl_explorer.readers.tables.cells import counts_up, header_key, is_mark, is_text
from wl_explorer.readers.tables.table import Table

NAME_HEADERS = ("name", "id", "node", "label", "vertex", "vertexnames", "names", "nodeid", "actor")
_PAIR = re.compile(r"(\w+)/(\w+)")
_CONVENTIONS = _PAIR.findall(
    "source/target from/to src/dst src/dest src/tgt src/trg source/destination source/dest "
    "origin/destination sender/receiver sender/recipient ego/alter tail/head actor/partner "
    "von/nach quelle/ziel source/cible origen/destino",
)
# These may mean other things, so they only tip the balance where the contents leave a doubt.
_LIKELY = _PAIR.findall(
    "i/j u/v x/y a/b n1/n2 p1/p2 de/vers start/end left/right first/second parent/child "
    "follower/followee user/follower user/friend student/friend person/friend name/friend "
    "citing/cited",
)
_ROLES = _PAIR.findall("follower/followee follower/followed citing/cited nominator/nominee i/j")


def is_reversed(first: str, second: str) -> bool:
    """Whether two headers name the receiver first, as to_pupil and from_pupil do."""
    left, right = (
        {word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)}
        for name in (first, second)
    )
    return any(i in right - left and j in left - right for i, j in _CONVENTIONS + _ROLES)


def conventional_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The places of source and target, from and to, or the like."""
    keys = [header_key(name) for name in names[:100]]
    for suffix in "", "id", "node", "nodeid", "name", "label":
        for source, target in _CONVENTIONS:
            if source + suffix in keys and target + suffix in keys:
                return keys.index(source + suffix), keys.index(target + suffix)
    return None


def families(names: Sequence[str]) -> dict[str, list[int]]:
    """The places of names that differ only in a number or a last letter, by what they share."""
    found: dict[str, list[int]] = {}
    for k, name in enumerate(names[: 2 * NODES[1]]):
        stem = re.sub(r"\d+(st|nd|rd|th)?|(?<=[\W_])[A-Za-z]$|(?<=[a-z]{3})[AB]$", "", name)
        if stem != name and header_key(stem):
            found.setdefault(stem.strip(" _.-#()"), []).append(k)
    return {stem: places for stem, places in found.items() if len(places) > 1}


def from_conventional_header(table: Table) -> Table | None:
    """The table from a header such as source,target on, if one is among its first lines."""
    for k, line in enumerate(table.lines[: 1 if table.headed else 20]):
        if not (ends := conventional_ends(line.cells)):
            continue
        names, lines = line.cells, table.lines[k + 1 :]
        if len(lines) > 2 and {row.cells[0] for row in lines} == set(names[-len(lines) :]):
            return None  # a matrix, two of whose nodes are called source and target
        pair = {names[end] for end in ends}
        below = {row.cell(end) for row in lines if row.cells != names for end in ends}
        notes = all(len(above.cells) < 2 for above in table.lines[:k]) or line.number > k + 1
        sure = {*map(header_key, pair)} in ({"source", "target"}, {"from", "to"})
        if table.headed or sure or (below and not pair & below and (k < 2 or notes)):
            return table.below(k)._replace(headed=True)
    return None


def from_numbered_header(table: Table) -> Table:
    """The table from a header such as name,friend1,friend2 on, if titles lie above one."""
    top = {cell for line in table.lines[:6] for cell in line.cells}
    counts = Counter(cell for line in table.lines for cell in top.intersection(line.cells))
    for k, line in enumerate(table.lines[: 0 if table.headed else 6]):
        words = [*filter(None, line.cells)]
        if not all(is_text(cell) and counts[cell] == 1 for cell in words):
            break
        if k and families(words) and len(line.cells) >= table.width:
            return table.below(k)
    return table


def split_header(table: Table) -> tuple[Table, list[str]]:
    """The rows below the first, less its repeats, and one name for each of their columns."""
    names = table.lines[0].cells
    lines = [line for line in table.lines[1:] if line.cells != names]
    wider = len(lines) > 1 and all(len(line.cells) == len(names) + 1 for line in lines)
    if wider and counts_up([line.cells[0] for line in lines]):
        names = ["", *names]  # R's write.table has no header above its row numbers
    return table._replace(lines=lines, headed=False), names


def is_surely_headed(table: Table) -> bool:
    """Whether the first row has a word above numbers, or nothing above an index."""
    first, rest = table.lines[0], table._replace(lines=table.lines[1:])
    if table.headed or not rest.lines:
        return table.headed
    if not first.cells[0] and len(first.cells) > 2:
        return len({*rest.column(0)} - {""}) == len(rest.lines)
    if not all(map(is_text, filter(None, first.cells))):
        return False
    width = min(len(first.cells), 300)
    columns = [{c for c in {*rest.column(k)} if not is_mark(c)} for k in range(width)]
    over_numbers = any(cells and not any(map(is_text, cells)) for cells in columns)
    new = not {*first.cells} & {*columns[0], *(columns[1] if len(columns) > 1 else ())}
    return over_numbers and new


def has_header(table: Table, ends: Sequence[int], hints: Hints) -> bool:
    """Whether the first row names the columns or some nodes. If it could be either, ask."""
    first, rest = table.lines[0], table.lines[1:]
    if is_surely_headed(table):
        return True
    top = [first.cell(k) for k in ends if first.cell(k)]
    wanted = {*ends}
    below = {c for line in rest for k, c in enumerate(line.cells) if k in wanted and not is_mark(c)}
    in_file = table.delimiter or table.sheet
    words = all(is_text(cell) and cell[0] != "{" for cell in filter(None, first.cells))
    if not (words and below) or len(top) < len(ends) or below & {*top}:
        return False
    if below <= {*(nodes := hints.listed(below))}:
        return not {*top} <= {*nodes}
    if all(_is_like(name, below) for name in top):
        return False
    keys = {*map(header_key, top)}
    if keys in map(set, _LIKELY) or keys & {*NAME_HEADERS} or families(top):
        return True
    if not in_file:
        return False
    if not {*map(_look, top)} & {*map(_look, below)}:
        return True
    raise WhichColumns(
        f"{table.at(first)}: {listed(top)} may be a header, or nodes that no other row names.",
        ("a header", top),
        ("nodes", [k + 1 for k in ends]),
    )


def _is_like(name: str, others: Collection[str]) -> bool:
    """As node1 is like node7, or a like c."""
    if re.search(r"\d", name):
        return re.sub(r"\d+", "0", name) in {re.sub(r"\d+", "0", other) for other in others}
    return any(other[:-1] == name[:-1] and _look(other) == _look(name) for other in others)


def _look(name: str) -> tuple[bool, ...]:
    """Its letter case, and whether it holds a digit, an underscore or a sign such as @."""
    marks = (bool(re.search(mark, name)) for mark in (r"\d", "_", "[@#]"))
    return name.islower(), name.isupper(), *marks
