"""What the columns of a list of ties mean, and the question to ask when that is in doubt."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from wl_explorer.errors import InputError
from wl_explorer.readers.tables.table import Table


class Hints(NamedTuple):
    """What is known beside the table."""

    node_columns: Sequence[Collection[str]] = ()  # the cells of each column of the table of nodes
    columns: Sequence[str] = ()  # that the user chose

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

    def name(self, k: int) -> str:
        return self.names[k] if k < len(self.names) else f"column {k + 1}"


class WhichColumns(InputError):
    """A table can be read in several ways. ``doubt`` says so without naming any option."""

    def __init__(self, doubt: str, *readings: tuple[str, Sequence[object]]) -> None:
        ways = [f"for {what}, {','.join(map(str, columns))!r:.80}" for what, columns in readings]
        choice = "; ".join(ways) or "give their names or numbers, as in SOURCE,TARGET"
        super().__init__(
            f"{doubt} Say which columns name the nodes, with --columns or columns=: {choice}."
        )
        self.doubt = doubt
