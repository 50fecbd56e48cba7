"""UCINET DL: full and half matrices, edge lists and node lists."""

import math
from functools import cache
from itertools import chain, islice, repeat

import numpy as np

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.ties import (
    ARC,
    Tie,
    Ties,
    matrix_ties,
    numbered,
    read_weight,
    tie_array,
)
from wl_explorer.readers.graphs.ucinet_header import Declared, read_header
from wl_explorer.readers.source import quoted
from wl_explorer.readers.tables.cells import is_missing, is_text, number
from wl_explorer.readers.text import Text

_BREAKS = (["!"], ["|"])  # between the matrices of one file


def read_ucinet(text: Text) -> list[Ties]:
    """One network for each matrix."""
    header = read_header(text)
    networks = (_lists if "list" in header.format else _matrices)(text.name, header)
    levels = header.levels + [""] * len(networks)
    return [each._replace(relation=levels[k]) for k, each in enumerate(networks)]


def _matrices(name: str, header: Declared) -> list[Ties]:
    size, gap = header.size, int(not header.diagonal)
    if header.format == "fullmatrix":
        held = ~np.eye(size, dtype=bool) if gap else np.ones((size, size), bool)
    else:
        held = np.tri(size, k=-gap, dtype=bool)
        held = held if header.format == "lowerhalf" else held.T
    data = [(place, cells) for place, cells in header.data if cells not in _BREAKS]
    count = sum(len(cells) for _, cells in data)
    by_row, by_column = "row" in header.embedded, "col" in header.embedded
    needed = header.matrices * (int(held.sum()) + size * by_row)
    # Column labels may head every matrix, only the first, or none.
    tops = {needed + size * k: k for k in ((0, 1, header.matrices) if by_column else (0,))}
    if count not in tops:
        raise InputError(
            f"{name} has {count} values after DATA:, where its header calls for {max(tops)}. "
            "Check N, NM, FORMAT and DIAGONAL, and that the file is whole."
        )
    stream = chain.from_iterable(zip(repeat(place), cells) for place, cells in data)
    read = cache(lambda cell: math.nan if cell and is_missing(cell) else number(cell))
    columns, networks = header.columns, []
    for level in range(header.matrices):
        if level < tops[count]:
            columns = [cell for _, cell in islice(stream, size)]
        matrix, rows = np.zeros((size, size)), []
        for i in range(size):
            if by_row:
                rows.append(next(stream)[1])
            places = np.flatnonzero(held[i])
            items = [*islice(stream, len(places))]
            values = [read(cell) for _, cell in items]
            for k in range(len(items)) if None in values else ():
                if values[k] is None and places[k] != i:
                    place, cell = items[k]
                    raise InputError(f"{place}: {quoted(cell)} is not a number. Correct it.")
            matrix[i, places] = values
        named = bool(rows or header.rows or columns)
        labels = rows or header.rows or columns or numbered(size)
        if header.format != "fullmatrix":
            matrix = np.where(held, matrix, matrix.T)
        elif columns:
            matrix = matrix[:, _order(name, labels, columns)]
        networks.append(Ties(name, labels, matrix_ties(matrix), named=named))
    return networks


def _order(name: str, rows: list[str], columns: list[str]) -> list[int]:
    row_keys, keys = ([label.casefold() for label in labels] for labels in (rows, columns))
    if row_keys == keys:
        return list(range(len(rows)))
    if sorted(row_keys) != sorted(set(keys)):
        raise InputError(
            f"{name} has different labels for its rows and its columns. Give a network on one set "
            "of nodes."
        )
    places = {key: k for k, key in enumerate(keys)}
    return [places[key] for key in row_keys]


def _lists(name: str, header: Declared) -> list[Ties]:
    size, labels = header.size, list(header.rows or header.columns)
    numbers = {label: k for k, label in enumerate(numbered(size))}
    # Labels are often embedded without the header's saying so.
    embedded = header.embedded or (
        not labels and all(is_text(c[0]) for _, c in header.data if c not in _BREAKS)
    )
    exact = {label: k for k, label in enumerate(labels)}
    folded = {label.casefold(): k for k, label in enumerate(labels)}

    def node(place: str, cell: str) -> int:
        if not embedded and cell in numbers:
            return numbers[cell]
        if cell.casefold() not in folded:
            if not embedded or len(labels) == size:
                raise InputError(
                    f"{place}: {quoted(cell)} is not one of the {size} nodes that the header "
                    "declares. Correct it, or N."
                )
            folded[cell.casefold()] = len(labels)
            labels.append(cell)
        return exact.get(cell, folded[cell.casefold()])

    levels: list[list[Tie]] = [[]]
    for place, cells in header.data:
        if cells in _BREAKS:
            levels.append([])
        elif header.format == "nodelist1":
            source, *others = (node(place, cell) for cell in cells)
            levels[-1] += [Tie(source, other, 1.0, ARC) for other in others]
        elif len(cells) > 3:
            raise InputError(
                f"{place}: a tie has two nodes and at most a weight. Put quotes around a label "
                "with a space."
            )
        elif len(ends := [node(place, cell) for cell in cells[:2]]) == 2:
            weight = read_weight(place, cells[2]) if len(cells) == 3 else 1.0
            levels[-1].append(Tie(ends[0], ends[1], weight, ARC))
    while len(levels) > header.matrices and not levels[-1]:
        levels.pop()
    if len(levels) != header.matrices:
        raise InputError(
            f"{name} has {len(levels)} lists of ties, where its header calls for "
            f"{header.matrices}. Correct NM, and put a line with ! between the lists."
        )
    unnamed = numbered(size)[len(labels) :]
    said = [f"Nodes that the file counts but never names were numbered: {len(unnamed)}."]
    return [
        Ties(name, labels + unnamed, tie_array(ties), said if labels and unnamed else [])
        for ties in levels
    ]
