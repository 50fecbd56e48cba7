"""A table of nodes and their attributes."""

from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.header import NAME_HEADERS, from_conventional_header
from wl_explorer.readers.graphs.network_table import NODE_SHEETS
from wl_explorer.readers.source import is_file, load, quoted
from wl_explorer.readers.tables.arrays import frame_table, has_own_index, is_instance
from wl_explorer.readers.tables.cells import counts_up, header_key, is_text, spellings
from wl_explorer.readers.tables.table import Line, Table, split_text, usual_width
from wl_explorer.readers.tables.workbook import is_workbook, read_sheets
from wl_explorer.readers.text import decode
from wl_explorer.readers.workspaces.objects import is_workspace, read_objects


class NodeTable(NamedTuple):
    """The rows below the header, which has one name for each column."""

    table: Table
    header: list[str]

    def column(self, k: int) -> list[str]:
        cells = self.table.column(k)
        spelt = spellings(cells)
        return [spelt[cell] for cell in cells]

    def name_columns(self) -> list[int]:
        """Columns headed as names, the likeliest first, and then an index with no header."""
        keys = [header_key(name) for name in self.header]
        named = [keys.index(key) for key in NAME_HEADERS if key in keys]
        return [*named, 0] if keys[0] in ("", "unnamed0") else named

    def is_unique(self, k: int) -> bool:
        return len(set(self.column(k)) - {""}) == len(self.table.lines)

    def names(self, k: int) -> list[str]:
        names = self.column(k)
        counts = Counter(names)
        for name, line in zip(names[::-1], self.table.lines[::-1], strict=True):
            if not name:
                raise InputError(f"{self.table.at(line, k)}: a node's name is missing. Add it.")
            if counts[name] > 1:
                raise InputError(
                    f"{self.table.at(line)}: the node {quoted(name)} is listed {counts[name]} "
                    "times. Keep one row for it."
                )
        return names


def load_nodes(source: Any) -> list[Table]:
    """The readings of the source, the likeliest first."""
    if is_instance(source, "pandas", "Series"):
        source = source.to_frame()
    if is_instance(source, "pandas", "DataFrame"):
        named = any(header_key(str(column)) in NAME_HEADERS for column in source.columns)
        return [frame_table(source, "The table of nodes", has_own_index(source) or not named)]
    if not is_file(source):
        raise InputError(
            f"Cannot read a table of nodes from a {type(source).__name__}. Give a file's path or "
            "a DataFrame."
        )
    file = load(source)
    if is_workbook(file):
        sheets = read_sheets(file)
        sheets = [sheet for sheet in sheets if not from_conventional_header(sheet)] or sheets
        return sorted(sheets, key=lambda sheet: header_key(sheet.sheet) not in NODE_SHEETS)
    if is_workspace(file):
        if frames := [each.table() for each in read_objects(file) if each.kind == "frame"]:
            return [table for table in frames if not from_conventional_header(table)] or frames
        raise InputError(f"{file.name} holds no data frame to read as a table of nodes.")
    text = decode(file)
    table = split_text(text)
    if table.delimiter != " ":
        return [table]
    # Spaces may separate columns, or be part of the names in a single column.
    single = split_text(text, ",")
    even = len({len(line.cells) for line in table.lines[len(table.lines) // 2 :]}) == 1
    return [table, single] if even and len(table.lines[0].cells) > 1 else [single, table]


def read_node_table(readings: list[Table], names: Collection[str]) -> NodeTable:
    """The reading that holds most of the network's ``names``, split at its header."""
    wanted = {name.casefold() for name in names}

    def found(table: Table) -> int:
        return len(wanted & {cell.casefold() for line in table.lines for cell in line.cells})

    table = max(readings, key=found)
    table = table.below(_title_lines(table, wanted))
    first, *lines = table.lines
    header = first.cells
    if not table.headed and _is_row(first, lines, wanted):
        if any(len(line.cells) > 1 for line in table.lines):
            raise InputError(
                f"{table.at(first)}: a table of nodes starts with a header. Add one, with a "
                "column called name."
            )
        header, lines = ["name"], table.lines
    last = lines[-1].cells[0].casefold() if lines else ""
    if last in ("total", "totals", "sum") and last not in wanted:
        notice = f"{table.at(lines[-1])} was skipped as a row of totals."
        table, lines = table._replace(notices=(*table.notices, notice)), lines[:-1]
    if not lines:
        raise InputError(f"{table.name} has a header but no nodes. Add a row for each node.")
    if all(len(line.cells) == len(header) + 1 for line in lines) and (
        table.delimiter in " \t" or counts_up([line.cells[0] for line in lines])
    ):
        header = ["", *header]  # R's write.table has no header above its row names
    for line in lines:
        if len(line.cells) > len(header):
            raise InputError(
                f"{table.at(line)}: more values than the header has names. Name every column, "
                "and put quotes around a value that holds the separator."
            )
        if table.delimiter == " " and len(line.cells) < len(header):
            raise InputError(
                f"{table.at(line)}: fewer values than the header has names. Write NA for a "
                "missing value."
            )
    return NodeTable(table._replace(lines=lines), header)


def _title_lines(table: Table, wanted: set[str]) -> int:
    if table.headed:
        return 0
    width = usual_width(table.lines[len(table.lines) // 2 :])
    top = table.lines[: min(20, len(table.lines) - 1)]
    for k, line in enumerate(top):
        if any(cell.casefold() in wanted and is_text(cell) for cell in line.cells):
            break
        if len(line.cells) >= width - 1 and any(header_key(c) in NAME_HEADERS for c in line.cells):
            return k
    return next((k for k, line in enumerate(top) if len(line.cells) >= min(2, width)), 0)


def _is_row(first: Line, lines: list[Line], wanted: set[str]) -> bool:
    """Whether the first line describes a node, where a header should be."""
    if any(header_key(cell) in NAME_HEADERS for cell in first.cells):
        return False
    below = {line.cells[0].casefold() for line in lines}
    name = first.cells[0].casefold()
    return (name in wanted and name not in below) or not any(map(is_text, first.cells))
