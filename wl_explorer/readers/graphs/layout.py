"""What the columns of a list of ties mean, and the question to ask when that is in doubt."""

import csv
import io
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import quoted
from wl_explorer.readers.tables.table import Table
from wl_explorer.readers.text import tidy


class Hints(NamedTuple):
    """What is known beside the table."""

    node_columns: Sequence[Collection[str]] = ()  # the cells of each column of the table of nodes
    columns: Sequence[str] = ()  # that the user chose
    directed: bool = False
    size: int = 0  # of the network that these pairs belong to, if it has been read already
    valued: bool = False  # the numbers themselves are wanted, and not only which are above zero

    def decimal(self, table: Table) -> str:
        """Where only the sign of a number matters, either reading of 1,234 will do."""
        return table.decimal if self.valued else ";"

    def listed(self, names: Collection[str]) -> Collection[str]:
        """The column of the table of nodes that holds most of these names."""
        return max(self.node_columns, key=lambda each: len({*each} & {*names}), default=())


class Layout(NamedTuple):
    """Rows without their header, and the columns that name nodes."""

    table: Table
    names: Sequence[str]  # of the columns; none if there is no header
    source: int
    targets: dict[str, Sequence[int]]  # by relation. Several columns are a person's nominations.

    @property
    def ends(self) -> list[int]:
        return [self.source, *(k for group in self.targets.values() for k in group)]

    def cells(self, columns: Sequence[int]) -> Sequence[Sequence[str]]:
        """Each row's cells in these columns. Of many columns, a short row has only its own."""
        lines, wanted = self.table.lines, {*columns}
        if len(columns) <= 2:
            return [*zip(*map(self.table.column, columns), strict=True)]
        return [[cell for k, cell in enumerate(line.cells) if k in wanted] for line in lines]

    def name(self, k: int) -> str:
        return self.names[k] if k < len(self.names) else f"column {k + 1}"


class WhichColumns(InputError):
    """A table can be read in several ways. ``doubt`` says so without naming any option."""

    def __init__(self, doubt: str, *readings: tuple[str, Sequence[object]]) -> None:
        ways = [
            f"for {what}, {columns_text([*map(str, columns)])!r:.200}" for what, columns in readings
        ]
        choice = "; ".join(ways) or "give their names or numbers, as in SOURCE,TARGET"
        super().__init__(
            f"{doubt} Say which columns name the nodes, with --columns or columns=: {choice}."
        )
        self.doubt = doubt


def column_list(columns: Any) -> list[str]:
    """The user's choice of columns, checked."""
    if columns is None:
        return []
    given = (
        next(csv.reader([tidy(columns)], skipinitialspace=True))
        if isinstance(columns, str)
        else columns
    )
    names = [*map(tidy, given)] if isinstance(given, Iterable) else []
    if len(names) < 2 or len({*names}) < len(names):
        raise InputError(
            f"Give two or more different columns, as in SOURCE,TARGET, not {quoted(columns)}."
        )
    return names


def columns_text(names: Sequence[str]) -> str:
    """The reverse of ``column_list``."""
    csv.writer(text := io.StringIO(), lineterminator="").writerow(names)
    return text.getvalue()
