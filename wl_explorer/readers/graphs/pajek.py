"""Pajek networks and projects."""

import math
import re
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.attributes import read_columns
from wl_explorer.readers.graphs.relations import check_relations
from wl_explorer.readers.graphs.ties import (
    ARC,
    EDGE,
    Tie,
    Ties,
    check_size,
    matrix_ties,
    numbered,
    read_weight,
    tie_array,
)
from wl_explorer.readers.source import quoted
from wl_explorer.readers.tables.cells import is_missing, is_text, number
from wl_explorer.readers.text import Text, tidy, words

_TIES = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_COLUMNS = ("partition", "vector")
_NO_VALUE = re.compile(r"9{5,8}[789](\.0*)?")  # 9999998 and its kin in other versions
_SKIPPED = ("permutation", "cluster", "hierarchy")


class _Section(NamedTuple):
    place: str
    keyword: str
    rest: str
    rows: list[tuple[str, list[str]]]


def is_pajek(text: Text) -> bool:
    return bool(
        re.search(r"(?im)^[ \t]*\*[ \t]*(vertices|network|edges|arcs)\b", text.body[:20000])
    )


def read_pajek(text: Text) -> list[Ties]:
    """One network for each relation. Partitions and vectors become attributes."""
    parts: list[tuple[str, list[_Section]]] = []
    columns: dict[str, list[str]] = {}
    previous, notices = _Section("", "", "", []), []
    for section in _sections(text):
        if section.keyword == "vertices" and previous.keyword in _COLUMNS:
            key = re.sub(r"\.(clu|vec)$", "", previous.rest.strip('"')) or previous.keyword
            cells = [cell for _, row in section.rows for cell in row]
            columns[key] = ["" if _NO_VALUE.fullmatch(cell) else cell for cell in cells]
            if marks := [*filter(_NO_VALUE.fullmatch, cells)]:
                notices.append(f"In {quoted(key)}, {marks[0]} means no value: {len(marks)} nodes.")
        elif section.keyword == "vertices" and previous.keyword not in _SKIPPED:
            parts.append((previous.rest if previous.keyword == "network" else "", [section]))
        elif section.keyword in _TIES and parts:
            parts[-1][1].append(section)
        elif section.keyword not in ("network", "vertices", *_COLUMNS, *_SKIPPED):
            raise InputError(
                f"{section.place}: {quoted('*' + section.keyword)} is not expected here. Give "
                "*Vertices, and then *Edges, *Arcs or *Matrix."
            )
        previous = section
    if not parts:
        raise InputError(f"{text.name} has no line *Vertices. Add it, with the number of nodes.")
    networks = []
    for title, sections in parts:
        for network in _relations(text.name, sections):
            size = len(network.labels)
            attributes, said = read_columns({k: c for k, c in columns.items() if len(c) == size})
            names = [title.strip('"') if len(parts) > 1 else "", network.relation]
            networks.append(
                network._replace(
                    relation=": ".join(filter(None, names)),
                    attributes=attributes,
                    notices=[*network.notices, *notices, *said],
                )
            )
        check_relations(text.name, len(networks))
    return networks


def _sections(text: Text) -> list[_Section]:
    sections: list[_Section] = []
    for k, line in enumerate(map(str.strip, text.body.split("\n")), 1):
        if start := re.match(r"\*\s*([A-Za-z]*)(.*)", line):
            sections.append(
                _Section(f"{text.name}, line {k}", start[1].lower(), tidy(start[2]), [])
            )
        elif sections and line and line[0] not in "%#":
            sections[-1].rows.append((f"{text.name}, line {k}", words(line)))
    return sections


def _relations(name: str, sections: list[_Section]) -> list[Ties]:
    vertices, *blocks = sections
    if not (counts := re.match(r"([0-9]{1,12})\b(?: ([0-9]{1,12})\b)?", vertices.rest)):
        raise InputError(f"{vertices.place}: the number of nodes is missing. Add it to *Vertices.")
    size, first_mode = int(counts[1]), int(counts[2] or 0)
    check_size(name, size)
    labels = numbered(size)
    numbers = {label: k for k, label in enumerate(labels)}
    for place, cells in vertices.rows:
        labels[_node(place, cells[0], numbers, size)] = _label(cells)
    if not blocks:
        raise InputError(
            f"{name} has no *Edges, *Arcs or *Matrix after its nodes. It may be cut short, so "
            "export it again."
        )
    places = {label: k for k, label in enumerate(labels)} | numbers
    ties: dict[str, list[Tie]] = {}
    grids: dict[str, list[Array]] = {}
    titles: dict[str, str] = {}
    matrices = 0
    for block in blocks:
        key = ""
        if tag := re.match(r": ?(\d+) ?(.*)", block.rest):
            key = tag[1]
            titles[key] = tag[2].strip('"') or titles.get(key, key)
            ties.setdefault(key, [])
        elif block.keyword == "matrix" and sum(b.keyword == "matrix" for b in blocks) > 1:
            key = str(matrices := matrices + 1)
        check_relations(name, len(ties))
        if block.keyword == "matrix":
            ties.setdefault(key, [])
            grids.setdefault(key, []).append(_matrix(block, size, first_mode))
            continue
        for place, cells in block.rows:
            own = re.fullmatch(r"(\d+):", cells[0])  # a line may name its own relation
            found = _row(place, block.keyword, cells[bool(own) :], places, size)
            ties.setdefault(own[1] if own else key, []).extend(found)
    notices = ["The two modes of the network were read as one."] if first_mode else []
    whole = {
        key: np.concatenate([tie_array(found), *grids.get(key, ())])
        for key, found in (ties or {"": []}).items()
    }
    return [
        Ties(name, labels, found, notices, titles.get(key, key)) for key, found in whole.items()
    ]


def _label(cells: list[str]) -> str:
    return (tidy(cells[1]) if len(cells) > 1 else "") or cells[0]


def _row(place: str, kind: str, cells: list[str], places: dict[str, int], size: int) -> list[Tie]:
    way = ARC if kind.startswith("arcs") else EDGE
    if kind.endswith("list"):
        unsigned = [cell if cell in places else cell.removeprefix("-") for cell in cells]
        nodes = [_node(place, cell, places, size) for cell in unsigned]  # as Pajek reads a list
        return [Tie(nodes[0], other, 1.0, way) for other in nodes[1:]]
    if len(cells) < 2:
        raise InputError(f"{place}: a tie needs two nodes. Add the missing one.")
    source, target = (_node(place, cell, places, size) for cell in cells[:2])
    # Drawing options, such as "c Blue", may stand where the weight would.
    weighted = len(cells) > 2 and not is_text(cells[2])
    return [Tie(source, target, read_weight(place, cells[2]) if weighted else 1.0, way)]


def _node(place: str, cell: str, places: dict[str, int], size: int) -> int:
    for key in cell, cell.lstrip("0"):
        if key in places:
            return places[key]
    raise InputError(
        f"{place}: {quoted(cell)} is not a node's number, from 1 to {size}. Correct it, or the "
        "count after *Vertices."
    )


def _matrix(block: _Section, size: int, first_mode: int) -> Array:
    values: list[Any] = []
    read = cache(lambda cell: math.nan if is_missing(cell) else number(cell, ";"))
    for place, cells in block.rows:
        if None in (row := [*map(read, cells)]):
            cell = cells[row.index(None)]
            raise InputError(f"{place}: {quoted(cell)} is not a number. Correct it.")
        values += row
    if 0 < first_mode < size and len(values) == first_mode * (size - first_mode):
        matrix = np.zeros((size, size))
        matrix[:first_mode, first_mode:] = np.reshape(values, (first_mode, -1))
        return matrix_ties(matrix + matrix.T)
    if len(values) != size**2:
        raise InputError(
            f"{block.place}: the matrix has {len(values)} values, and {size} nodes need "
            f"{size**2}. Check its rows."
        )
    return matrix_ties(np.reshape(values, (size, size)))
