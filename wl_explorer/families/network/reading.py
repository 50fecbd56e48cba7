"""A user's network, its unseen pairs and its covariates, as the model holds them."""

import math
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.families.model import read_only, reading_of, refuse_with_data
from wl_explorer.families.network.specification import bound
from wl_explorer.readers.graphs.layout import column_list, columns_text
from wl_explorer.readers.graphs.network import Graph, read_network
from wl_explorer.readers.graphs.pair_values import read_pair_values

MOST_NODES_WITH_A_COVARIATE = 2000  # which has a value for every pair
_GIVEN = ("data", "nodes", "relation", "columns", "missing")


def with_data_read(settings: dict[str, Any]) -> dict[str, Any]:
    """The same settings, with arrays in place of the files or objects that were given."""
    given = {name: settings.pop(name, None) for name in _GIVEN}
    if isinstance(given["nodes"], numbers.Number):
        refuse_with_data(given, ["nodes"])
    refuse_with_data(settings, ["true_theta"])
    relation = None if given["relation"] is None else str(given["relation"])
    columns, directed = column_list(given["columns"]), settings.get("directed") is True
    given["columns"] = columns_text(columns) or None
    graph = read_network(
        given["data"], given["nodes"], relation, columns or None, directed, given["missing"]
    )
    labels, more = settings.get("labels"), settings.get("attributes")
    attributes = graph.attributes | {
        str(name): tuple(map(_attribute_value, values))
        for name, values in ({} if more is None else more).items()
    }
    names = list(graph.labels) if labels is None else [str(label) for label in labels]
    for what, values in ("labels", names), *attributes.items():
        if len(values) != len(graph.labels):
            raise InputError(f"{what} needs one value for each of the {len(graph.labels)} nodes.")
    in_files = labels is None and more is None and settings.get("covariates") is None
    covariates, notices = _covariates(settings, given, graph._replace(labels=tuple(names)))
    reading = reading_of([*graph.notices, *notices], **(given if in_files else {}))
    return settings | {
        "data": graph.adjacency,
        "labels": names,
        "attributes": attributes,
        "missing": read_only(graph.unseen.copy()) if len(graph.unseen) else None,
        "covariates": covariates or None,
        "_reading": reading._replace(relations=graph.relations),
    }


def _covariates(
    settings: dict[str, Any], given: dict[str, Any], graph: Graph
) -> tuple[dict[str, Array], list[str]]:
    """Those given, and those that the terms name: other relations of the same file, or files."""
    sources, directed = settings.get("covariates"), settings.get("directed") is True
    if not isinstance(sources, Mapping | None):
        raise InputError("covariates must be a dict, from each one's name to its matrix or file.")
    sources = {str(name): source for name, source in (sources or {}).items()}
    for term, arguments in map(bound, settings.get("terms") or ()):
        if term == "edgecov" and isinstance(name := arguments["x"], str) and name not in sources:
            if name in graph.relations:
                other = read_network(
                    given["data"], given["nodes"], name, given["columns"], directed
                )
                sources[name] = pd.DataFrame(1.0 * other.adjacency, other.labels, other.labels)
            elif os.path.isfile(name):
                sources[name] = name
    if sources and len(graph.labels) > MOST_NODES_WITH_A_COVARIATE:
        raise InputError(
            f"edgecov holds a value for every pair, so it takes up to "
            f"{MOST_NODES_WITH_A_COVARIATE:,} nodes, not {len(graph.labels):,}."
        )
    read = {name: read_pair_values(each, graph.labels, directed) for name, each in sources.items()}
    notices = [f"{name}: {notice}" for name, (_, said) in read.items() for notice in said]
    return {name: read_only(values) for name, (values, _) in read.items()}, notices


def _attribute_value(value: Any) -> float | str | None:
    if pd.isna(value):
        return None
    number = isinstance(value, numbers.Real | np.bool_) and math.isfinite(value)
    return float(value) if number else str(value)


def refuse_without_data(settings: dict[str, Any]) -> None:
    """Settings that only describe a user's data would be ignored without any: say so."""
    for name in "labels", "attributes", "relation", "columns", "missing", "covariates":
        if settings.get(name) is not None:
            raise InputError(f"{name} needs data to go with it.")
    settings.pop("relation", None)
    settings.pop("columns", None)
    if not isinstance(settings.get("nodes", 0), numbers.Number):
        raise InputError("A table of nodes needs data, such as an edge list, to go with it.")
