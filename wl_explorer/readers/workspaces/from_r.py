"""A script: an .RData or .rds file on standard input becomes the JSON that objects.py describes.

Only rdata's parser is used. Its converter gives up on a whole file for one object that it does not
know, and a workspace is full of functions and fitted models.
"""

import json
import math
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from rdata.parser import RObject, parse_data

Found = dict[str, Any]
_ATOMS = ("LGL", "INT", "REAL", "STR")


def objects(name: str, thing: RObject, most_cells: int) -> Iterator[Found]:
    """The matrices, frames and networks in an object, which may be a list of them."""
    about = _pairs(thing.attributes)
    classes, kind = _values(about.get("class")), thing.info.type.name
    shape = _values(about.get("dim"))
    readers = {"network": _statnet, "igraph": _igraph, "data.frame": _frame}
    if read := next((readers[each] for each in classes if each in readers), None):
        yield {"name": name, **read(thing)}
    elif kind == "S4" and {"Dim", "i"} <= about.keys():
        yield {"name": name, **_sparse(about)}
    elif kind in _ATOMS and math.prod(shape) > most_cells:
        yield {"name": name, "kind": "refused", "cause": f"has over {most_cells:,} cells"}
    elif kind in _ATOMS and len(shape) in (2, 3) and min(shape) > 0:
        yield from _matrices(name, thing, shape, about.get("dimnames"))
    elif kind == "LIST" or (kind == "VEC" and set(classes) <= {"list", "network.list"}):
        for key, inner in (_pairs(thing) if kind == "LIST" else _items(thing)).items():
            yield from objects(f"{name}${key}" if name else key, inner, most_cells)


def _matrices(name: str, thing: RObject, shape: list[int], names: Any) -> Iterator[Found]:
    """sna stacks its matrices along the first dimension, and RSiena along the last."""
    stack = np.array(_values(thing), object).reshape(shape, order="F")
    sides = [_values(side) for side in names.value] if names else [[] for _ in shape]
    if len(shape) == 2:
        stack, titles = stack[None], [name]
    else:
        axis = 2 if shape[0] == shape[1] else 0
        stack, layers = np.moveaxis(stack, axis, 0), sides.pop(axis) or range(1, shape[axis] + 1)
        titles = [f"{name}[{layer}]" if name else str(layer) for layer in layers]
    for title, matrix in zip(titles, stack, strict=True):
        edges = {"row_names": sides[0], "column_names": sides[1]}
        yield {"name": title, "kind": "matrix", "rows": matrix.tolist(), **edges}


def _frame(thing: RObject) -> Found:
    columns = {key: _values(column) for key, column in _items(thing).items()}
    length = min(filter(None, map(len, columns.values())), default=0)
    side = _values(_pairs(thing.attributes).get("row.names"))
    return {
        "kind": "frame",
        "columns": {key: values for key, values in columns.items() if len(values) == length},
        "row_names": side if all(isinstance(each, str) for each in side) else [],
    }


def _sparse(slots: dict[str, RObject]) -> Found:
    """A matrix of the package Matrix, by columns or as triplets. A symmetric one keeps half."""
    i, starts = _values(slots["i"]), _values(slots.get("p"))
    j = _values(slots.get("j")) or np.repeat(np.arange(len(starts) - 1), np.diff(starts)).tolist()
    x = _values(slots.get("x")) or [1] * len(i)
    if "uplo" in slots and "diag" not in slots:
        i, j, x = i + j, j + i, x + x
    rows, columns = map(_values, slots["Dimnames"].value)
    entries = {"shape": _values(slots["Dim"]), "i": i, "j": j, "x": x}
    return {"kind": "sparse", **entries, "row_names": rows, "column_names": columns}


def _statnet(thing: RObject) -> Found:
    parts = _items(thing)
    whole = _record(parts["gal"])
    if whole.get("hyper"):
        return {"kind": "refused", "cause": "has hyperedges. Turn them into ties between pairs"}
    edges = [_items(edge) for edge in parts["mel"].value if edge.value]  # a deleted one is NULL
    nodes = _columns([_record(node) for node in parts["val"].value])
    nodes.pop("na", None)
    return {
        "kind": "graph",
        "size": int(whole["n"]),
        "directed": bool(whole["directed"]),
        "ends": [[int(_values(edge[end])[0]) - 1 for end in ("outl", "inl")] for edge in edges],
        "nodes": nodes,
        "edges": _columns([_record(edge["atl"]) for edge in edges]),
    }


def _igraph(thing: RObject) -> Found:
    size, directed, source, target = map(_values, thing.value[:4])
    nodes, edges = (
        {key: values for key, column in _items(part).items() if len(values := _values(column)) == n}
        for part, n in zip(thing.value[8].value[2:4], (size[0], len(source)), strict=True)
    )
    ends = [[int(i), int(j)] for i, j in zip(source, target, strict=True)]
    shape = {"size": int(size[0]), "directed": directed[0], "ends": ends}
    return {"kind": "graph", **shape, "nodes": nodes, "edges": edges}


def _record(thing: RObject) -> Found:
    """The single values in a named list."""
    lists = {key: _values(item) for key, item in _items(thing).items()}
    return {key: values[0] for key, values in lists.items() if len(values) == 1}


def _columns(records: list[Found]) -> Found:
    keys = dict.fromkeys(key for record in records for key in record)
    return {key: [record.get(key) for record in records] for key in keys}


def _items(thing: RObject) -> dict[str, RObject]:
    """A list's elements by name, or else by number."""
    items = thing.value or []
    names = _values(_pairs(thing.attributes).get("names")) or [""] * len(items)
    return {
        name or str(k): item for k, (name, item) in enumerate(zip(names, items, strict=True), 1)
    }


def _pairs(link: RObject | None) -> dict[str, RObject]:
    """A chain of tagged links, which is how R keeps attributes and a workspace."""
    found = {}
    while link is not None and link.info.type.name == "LIST" and link.tag is not None:
        found[_text((link.tag.referenced_object or link.tag).value.value) or ""] = link.value[0]
        link = link.value[1]
    return found


def _values(thing: RObject | None) -> list[Any]:
    """A vector, with None for NA and a factor's words for its codes. Anything else is empty."""
    if thing is None or thing.info.type.name not in _ATOMS:
        return []
    if thing.info.type.name == "STR":
        return [_text(each.value) for each in thing.value]
    values = [None if value != value else value for value in thing.value.tolist()]
    if levels := _values(_pairs(thing.attributes).get("levels")):
        return [code and levels[code - 1] for code in values]
    return values


def _text(raw: bytes | None) -> str | None:
    try:
        return None if raw is None else raw.decode()
    except UnicodeDecodeError as error:
        return error.object.decode("cp1252", "replace")


if __name__ == "__main__":
    content = sys.stdin.buffer.read()
    try:
        parsed = parse_data(content, extension=".rda" if content.startswith(b"RD") else ".rds")
        found = [*objects("", parsed.object, int(sys.argv[1]))]
    except NotImplementedError:
        cause = (
            "holds an object that cannot be read, such as raw bytes or one of igraph's V(g). In R, "
            "save the one object that you need with saveRDS"
        )
        found = [{"name": "", "kind": "refused", "cause": cause}]
    print(json.dumps(found))
