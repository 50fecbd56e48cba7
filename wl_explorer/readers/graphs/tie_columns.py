"""Which rows of a list are ties: by a weight, a column of yes and no, or a kind of tie."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.layout import Layout
from wl_explorer.readers.graphs.relations import check_relations
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import counts_up, entry, header_key, is_mark, is_missing

Pairs = Sequence[tuple[int, int] | None]  # the two nodes of each row that has two
WEIGHTS = ("weight", "weights", "value", "strength", "count", "freq", "frequency", "w", "tie")
EVERY_ROW = "every row"
_ANSWERS = {"yes": 1.0, "y": 1.0, "t": 1.0, "no": 0.0, "n": 0.0, "f": 0.0}
_ALL, _MANY = 0.9, 0.5  # shares of the pairs of nodes that a list may hold
_MOST_KINDS, _MOST_COLUMNS = 12, 60


class Selection(NamedTuple):
    """One way to tell the ties among the rows."""

    relation: str
    weights: Sequence[float | None]  # for each row; None leaves it out
    notices: Sequence[str] = ()
    optional: bool = False
    objection: InputError | None = None


class _Columns:
    """The columns beside the ends, and what each could say about a row."""

    def __init__(self, layout: Layout) -> None:
        table, self.layout = layout.table, layout
        width = min(max(table.width, len(layout.names)), _MOST_COLUMNS)
        self.cells = {
            k: table.column(k) for k in range(width) if k not in layout.ends and layout.name(k)
        }
        read = {k: {cell: _value(cell) for cell in {*cells}} for k, cells in self.cells.items()}
        self.numbers: dict[int, list[Any]] = {
            k: [*map(read[k].get, cells)]
            for k, cells in self.cells.items()
            if None not in read[k].values()
        }
        keys = {header_key(layout.name(k)): k for k in reversed(self.cells)}
        self.relation = keys.get("relation")
        self.weight = next((keys[key] for key in WEIGHTS if key in keys), None)
        if self.weight is not None and self.weight not in self.numbers:
            row = [read[self.weight][cell] for cell in self.cells[self.weight]].index(None)
            raise table.not_a_number(table.lines[row], self.weight)
        third = [k for key, k in keys.items() if key in ("column3", "v3", "x3", "var3", "2")]
        if self.weight is None and len(keys) == 1 and third and third[0] > max(layout.ends):
            self.weight = third[0] if third[0] in self.numbers else None
        held = {k: {v for v in values if v == v} for k, values in self.numbers.items()}
        self.with_zeros = [k for k in held if 0 in held[k] and not counts_up(self.cells[k])]
        # Zeros and ones, or else a one or nothing.
        self.flags = [
            k for k in held if held[k] <= {0, 1} and (0 in held[k] or (held[k] and "" in read[k]))
        ]

    def deciding(self, share: float) -> list[int]:
        """Those that say which rows are ties, if the list holds this share of all pairs."""
        usual = [] if self.weight is None else [self.weight]
        if share < _ALL or self.weight in self.with_zeros:
            return usual
        return self.flags or usual or self.with_zeros

    def selection(self, k: int, pairs: Pairs, every_pair: bool) -> Selection:
        table, name, values = self.layout.table, self.layout.name(k), self.numbers[k]
        gaps = [row for row, value in enumerate(values) if value != value and pairs[row]]
        said = [f"A row is a tie where {quoted(name)} is above zero."]
        if k == self.weight:
            unnamed = header_key(name) not in WEIGHTS and not any(
                c[:1] == "{" for c in self.cells[k]
            )
            said = ["The third column was read as a weight."] * unnamed
            gaps = gaps if every_pair and k in self.with_zeros else []
        elif k in self.flags and k not in self.with_zeros:
            values, gaps = [float(value == 1) for value in values], []
        if not gaps:
            return Selection(name, values, said)
        fault = InputError(
            f"{table.at(table.lines[gaps[0]], k)}: it is not known whether this pair is tied, and "
            "unobserved ties are not supported. Put 0 or 1 in its place."
        )
        return Selection(name, values, objection=fault)


def selections(layout: Layout, pairs: Pairs) -> list[Selection]:
    """All the ways. If several are not optional, the user must choose."""
    columns, share = _Columns(layout), _share_of_pairs({*filter(None, pairs)})
    ways = {k: columns.selection(k, pairs, share >= _ALL) for k in columns.numbers}
    deciding, every = columns.deciding(share), Selection(EVERY_ROW, [1.0] * len(pairs))
    doubtful = [] if deciding else [k for k in columns.flags if k in columns.with_zeros]
    usual = ways[deciding[0]] if deciding else every._replace(relation="")
    if ignored := [layout.name(k) for k in columns.cells if k not in (*deciding, columns.relation)]:
        notice = (
            f"{'Every row counts as a tie. ' * (not deciding)}Ignored columns: {listed(ignored)}."
        )
        for k in doubtful[:1]:
            notice += (
                f" If {quoted(layout.name(k))} says which rows are ties, choose it as the relation."
            )
        usual = usual._replace(notices=[*usual.notices, notice])
    if columns.relation is not None:
        cells = columns.cells[columns.relation]
        check_relations(layout.table.name, len({*map(str.casefold, cells)}))
        return [*_by_kind(usual, cells)] or [usual._replace(relation="")]
    if doubtful and share >= _MANY:
        main = [*(ways[k] for k in doubtful), every]
    else:
        main = [usual, *(ways[k] for k in deciding[1:])]
    others = [way for way in ways.values() if way.relation not in {each.relation for each in main}]
    for k, cells in columns.cells.items():
        if 1 < len({*cells}) <= _MOST_KINDS and k not in (*columns.flags, *deciding):
            kinds = _by_kind(usual._replace(notices=()), cells)
            others += [
                kind._replace(relation=f"{layout.name(k)}={kind.relation}") for kind in kinds
            ]
    return main + [way._replace(optional=True) for way in others + [every] * bool(deciding)]


def _by_kind(whole: Selection, cells: Sequence[str]) -> Iterator[Selection]:
    spellings = {cell.casefold(): cell or "(blank)" for cell in reversed(cells)}
    folded = [cell.casefold() for cell in cells]
    for key in dict.fromkeys(folded):
        weights = [w if own == key else None for w, own in zip(whole.weights, folded, strict=True)]
        yield whole._replace(relation=spellings[key], weights=weights)


def _value(cell: str) -> float | None:
    if cell.startswith("{"):  # networkx writes a dictionary here
        found = re.search(r"""['"]weight['"]: *(?:np\.\w+\()?([^,})]*)""", cell)
        cell = found[1] if found else "1"
    if is_missing(cell) or is_mark(cell):
        return math.nan
    # Only the sign of a weight matters, so either reading of 1,234 will do.
    return _ANSWERS.get(cell.lower(), entry(cell, ";"))


def _share_of_pairs(pairs: Collection[tuple[int, int]]) -> float:
    """Of the pairs within each group that the list connects, such as a class, those it holds."""
    if not pairs:
        return 0.0
    ends = np.array([*pairs]).T
    graph = coo_array((np.ones(len(pairs)), tuple(ends)), shape=(ends.max() + 1,) * 2)
    sizes = np.bincount(connected_components(graph, directed=False)[1])
    return len(pairs) / (sizes * (sizes - 1) / 2).sum() if sizes.max() > 2 else 0.0
