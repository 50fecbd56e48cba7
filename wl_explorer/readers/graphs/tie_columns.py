"""Which rows of a list are ties: by a weight, a column of yes and no, or a kind of tie."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.layout import Layout
from wl_explorer.readers.graphs.relations import check_relations
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import counts_up, entry, header_key, is_mark, is_missing

WEIGHTS = ("weight", "weights", "value", "strength", "count", "freq", "frequency", "w", "tie")
EVERY_ROW = "every row"
_ANSWERS = {"yes": 1.0, "y": 1.0, "t": 1.0, "no": 0.0, "n": 0.0, "f": 0.0}
_ALL, _MANY = 0.9, 0.5  # shares of the pairs of nodes that a list may hold
_MOST_KINDS, _MOST_COLUMNS = 12, 60


class Selection(NamedTuple):
    """One way to tell the ties among the rows."""

    relation: str
    weights: Sequence[float]  # for each row
    notices: Sequence[str] = ()
    optional: bool = False
    gaps_unseen: bool = False  # a missing value is an unobserved pair, and not a tie of any weight
    rows: Array | None = None  # which rows count, unless all do


class _Columns:
    """The columns beside the ends, and what each could say about a row."""

    def __init__(self, layout: Layout, decimal: str = ";") -> None:
        table, self.layout = layout.table, layout
        width = min(max(table.width, len(layout.names)), _MOST_COLUMNS)
        self.cells = {
            k: table.column(k) for k in range(width) if k not in layout.ends and layout.name(k)
        }
        read = {k: {c: _value(c, decimal) for c in {*cells}} for k, cells in self.cells.items()}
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

    def selection(self, k: int, every_pair: bool) -> Selection:
        name, values, gaps_unseen = self.layout.name(k), self.numbers[k], True
        said = [f"A row is a tie where {quoted(name)} is above zero."]
        if k == self.weight:
            unnamed = header_key(name) not in WEIGHTS and not any(
                c[:1] == "{" for c in self.cells[k]
            )
            said = ["The third column was read as a weight."] * unnamed
            gaps_unseen = every_pair and k in self.with_zeros
        elif k in self.flags and k not in self.with_zeros:
            values = [float(value == 1) for value in values]
        return Selection(name, values, said, gaps_unseen=gaps_unseen)


def value_selection(layout: Layout) -> Selection:
    """Each row's value: its weight, or else its only number, or else 1."""
    table, columns = layout.table, _Columns(layout, layout.table.decimal)
    read = {k: {c: _value(c, ";") for c in {*cells}} for k, cells in columns.cells.items()}
    found = [k for k in read if any(v is not None and v == v for v in read[k].values())]
    found = (found or [*columns.numbers]) if columns.weight is None else [columns.weight]
    if not found:
        return Selection("", [1.0] * len(table.lines))
    if len(found) > 1:
        raise InputError(
            f"{table.name} has numbers in several columns: {listed([*map(layout.name, found)])}. "
            "Call the one to use 'value', or remove the others."
        )
    [k] = found
    if k not in columns.numbers:
        odd = (line for line in table.lines if _value(line.cell(k), table.decimal) is None)
        raise table.not_a_number(next(odd), k)
    return Selection("", columns.numbers[k], [f"The values are from {quoted(layout.name(k))}."])


def selections(layout: Layout, sources: Array, targets: Array, directed: bool) -> list[Selection]:
    """All the ways. If several are not optional, the user must choose."""
    columns, share = _Columns(layout), _share_of_pairs(sources, targets, directed)
    ways = {k: columns.selection(k, share >= _ALL) for k in columns.numbers}
    deciding, every = columns.deciding(share), Selection(EVERY_ROW, [1.0] * len(layout.table.lines))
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
    places = {key: k for k, key in enumerate(dict.fromkeys(map(str.casefold, cells)))}
    kinds = np.array([places[cell.casefold()] for cell in cells])
    for key, k in places.items():
        yield whole._replace(relation=spellings[key], rows=kinds == k)


def _value(cell: str, decimal: str) -> float | None:
    if cell.startswith("{"):  # networkx writes a dictionary here
        found = re.search(r"""['"]weight['"]: *(?:np\.\w+\()?([^,})]*)""", cell)
        cell = found[1] if found else "1"
    if is_missing(cell) or is_mark(cell):
        return math.nan
    return _ANSWERS.get(cell.lower(), entry(cell, decimal))


def _share_of_pairs(sources: Array, targets: Array, ordered: bool) -> float:
    """Of the pairs within each group that the list connects, such as a class, those it holds."""
    ends = np.array([sources, targets])[:, sources != targets]
    if not ends.size:
        return 0.0
    ends = ends if ordered else np.sort(ends, axis=0)
    graph = coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(ends.max() + 1,) * 2).tocsr()
    sizes = np.bincount(connected_components(graph, directed=False)[1])
    pairs = (sizes * (sizes - 1)).sum() / (1 if ordered else 2)
    return graph.nnz / pairs if sizes.max() > 2 else 0.0
