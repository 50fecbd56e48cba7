"""Which cells of a list of ties name nodes, and which stand for none."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from itertools import chain
from typing import NamedTuple

from wl_explorer.readers.graphs.layout import Hints, Layout
from wl_explorer.readers.graphs.nominations import is_nobody
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import Quoted, is_mark, is_text, spellings

_SEPARATOR = re.compile(r" ?[;,|] ?")


class Names(NamedTuple):
    """How to read the cells at the ends of ties."""

    meanings: dict[str, list[str]]  # for each cell, the nodes that it names
    notices: list[str]

    def within(self, cells: Iterable[str]) -> list[str]:
        """The nodes that these cells name."""
        return [
            name
            for cell in cells
            for name in ([str(cell)] if isinstance(cell, Quoted) else self.meanings.get(cell, ()))
        ]


def read_names(layout: Layout, hints: Hints) -> Names:
    table, ends = layout.table, layout.ends
    cells = [*chain.from_iterable(layout.cells(ends))]
    spelt = spellings(cells)
    nodes = hints.listed({*spelt.values()})
    known = {*nodes, *(spelt.get(cell, cell) for cell in table.column(layout.source))}
    meanings = {cell: _split(name, known) for cell, name in spelt.items()}
    notices = []
    if any(len(names) > 1 for names in meanings.values()):
        notices.append("A cell that lists several nodes was read as a tie to each.")
    if len(set(spelt.values())) < len(spelt):
        cell = next(cell for cell, name in spelt.items() if cell != name)
        notices.append(
            f"A number names one node however it is written, as {cell} is {spelt[cell]}."
        )
    plain = {cell for cell in cells if not isinstance(cell, Quoted)}
    nobody = []
    for cell in spelt:
        if is_mark(cell):
            why = _why_a_name(cell, layout, nodes) if cell in plain else "it is given as text"
            notices += [f"{quoted(cell)} was read as a node's name, since {why}."] * bool(why)
            nobody += [cell] * (not why)
        elif len(ends) > 2 and is_nobody(spelt[cell]) and spelt[cell] not in known:
            nobody.append(cell)
    if said := [cell for cell in nobody if cell or len(ends) == 2]:
        marks = listed([cell or "(blank)" for cell in said])
        counts = Counter(cell for cell in cells if not isinstance(cell, Quoted))
        count = sum(counts[cell] for cell in said)
        notices.append(
            f"{marks} was read as no node, in {count} place(s): the other end is a node, without "
            "that tie." + " If it is a name, put it in quotes." * ("NA" in said)
        )
    return Names(meanings | {cell: [] for cell in nobody}, notices)


def _split(name: str, known: Collection[str]) -> list[str]:
    """Ben; Cal is two nodes if both are known, and Smith, Ann is one."""
    parts = [*filter(None, _SEPARATOR.split(name))]
    several = name not in known and parts and 2 * sum(part in known for part in parts) > len(parts)
    return (
        parts if several or (";" in name and name not in known and {*parts} & {*known}) else [name]
    )


def _why_a_name(mark: str, layout: Layout, nodes: Collection[str]) -> str:
    if mark and mark in nodes:
        return "the table of nodes lists it"
    if mark.upper() != "NA":
        return ""
    rows = [*zip(layout.table.column(layout.source), layout.cells(layout.ends[1:]), strict=True)]
    leads = any(own == mark and not all(map(is_mark, others)) for own, others in rows)
    follows = any(not is_mark(own) and mark in others for own, others in rows)
    among_words = any(is_text(cell) and not is_mark(cell) for i, js in rows for cell in (i, *js))
    return (
        "it stands at both ends of ties among other names"
        if leads and follows and among_words
        else ""
    )
