"""Files and tables that could pass for a list of ties, and are not one."""

import re

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.header import NAME_HEADERS
from wl_explorer.readers.tables.cells import counts_up, entry, header_key, is_mark, is_text
from wl_explorer.readers.tables.table import Table
from wl_explorer.readers.text import Text

_COMMENTS = r"(?:\s|(?://|#)[^\n]*+|/\*.*?\*/)*+"
_FORMATS = {
    "Graphviz's DOT": rf"(?is){_COMMENTS}(strict\s+)?(di)?graph\b[^{{\[,;]*\{{",
    "GDF": r"(?i)\s*nodedef\s*>",
    "NetDraw's VNA": r"(?i)\s*\*\s*(node|tie) (data|properties)",
    "LEDA": rf"{_COMMENTS}LEDA\.GRAPH",
    "DIMACS": r"(?:c(?: [^\n]*)?\n|\n)*+p [a-z]+ +\d+ +\d+",
}


def two_mode(name: str) -> InputError:
    return InputError(
        f"{name} is two-mode: it ties nodes of one kind, such as people, to another, such as "
        "clubs. The models are for one kind of node. Project it first, for instance by tying two "
        "people who share a club."
    )


def refuse_other_formats(text: Text) -> None:
    found = [name for name, start in _FORMATS.items() if re.match(start, text.body[:20_000])]
    if found := found + ["TGF"] * _is_tgf(text.body):
        raise InputError(
            f"{text.name} is in the format {found[0]}, which is not read. Export it as GraphML, or "
            "as a list of ties under source,target."
        )
    if re.match(r"\s*% *bip\b", text.body):  # KONECT's mark
        raise two_mode(text.name)


def refuse_other_tables(table: Table) -> None:
    """For a table that is no adjacency matrix."""
    if _is_multiline(table):
        raise InputError(
            f"{table.name} is one of networkx's multiline adjacency lists, which are not read. "
            "Save it with write_adjlist or write_graphml."
        )
    top, rest = table.lines[0].cells, table.lines[1:]
    side = [line.cells[0] for line in rest]
    cells = {cell for line in rest for cell in line.cells[1:] if not is_mark(cell)}
    values = {1 if cell in ("x", "X") else entry(cell) for cell in cells}
    labelled = len(rest) > 1 and table.width > 2 and len({*side}) == len(side)
    if labelled and (table.headed or not top[0] or all(map(is_text, top))) and None not in values:
        named = all(map(is_text, side)) and header_key(top[0]) not in NAME_HEADERS
        counts = named and table.width > 3 and (0 in values or not top[0])
        indexed = not top[0] and counts_up(side) and len(rest) < 3
        if (values <= {0, 1} or counts) and not indexed and not {*side} & {*top[1:]} - {"0", "1"}:
            raise two_mode(table.name)
    body = [line.cells for line in table.lines[table.headed or all(map(is_text, top)) :]]
    binary = all(entry(cell) in (0, 1) for cell in {cell for cells in body for cell in cells})
    if binary and len(body) > 2 and table.width > 2:
        raise InputError(
            f"{table.name} has {len(body)} rows and {table.width} columns of zeros and ones, but "
            "an adjacency matrix is square. It may be cut short, or be two-mode: with people in "
            "its rows and clubs in its columns, say, which the models are not for."
        )


def _is_tgf(body: str) -> bool:
    """Nodes, a line with only #, and then ties among those nodes."""
    parts = re.split(r"(?m)^#[ \t]*$", body, maxsplit=2)
    if len(parts) != 2:
        return False
    nodes, ties = ([line.split() for line in part.split("\n") if line.strip()] for part in parts)
    ids = {row[0] for row in nodes if row[0][0] != "#"}
    return 1 < len(ids) == len(nodes) and all({*row[:2]} <= ids for row in ties)


def _is_multiline(table: Table) -> bool:
    """Each node and its number of neighbours, and then a line for each of them."""
    rows, k = [line.cells for line in table.lines], 0
    while k < len(rows) and len(rows[k]) == 2 and re.fullmatch("[0-9]{1,6}", rows[k][1]):
        end = k + 1 + int(rows[k][1])
        if not all(len(row) == 1 or row[1].startswith("{") for row in rows[k + 1 : end]):
            return False
        k = end
    return k == len(rows) and any(row[1:] != ["0"] for row in rows)
