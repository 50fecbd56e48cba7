"""How a network is named, read, saved, shown and exported."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Layer, View
from wl_explorer.families.family import (
    TRUE_THETA,
    Family,
    File,
    Goodness,
    Option,
    Picture,
    Point,
    statistics_text,
)
from wl_explorer.families.model import Model
from wl_explorer.families.network import goodness, goodness_views, views
from wl_explorer.families.network.controls import NetworkControls
from wl_explorer.families.network.layout import LARGE
from wl_explorer.families.network.model import Network, nodes_of
from wl_explorer.families.network.specification import DIRECTED_TERMS, term_list
from wl_explorer.families.network.statistics import adjacency_of, ties_of
from wl_explorer.readers.graphs.network import NODES
from wl_explorer.readers.source import Upload

_FIRST_TERMS = ["edges", "gwesp:0.2"]  # the paper's four are degenerate on most other networks
_TERMS = (
    "as in edges,gwesp:0.5,nodematch:ATTRIBUTE, or as in R's ergm. Default: the paper's edges, "
    "kstar2, kstar3 and triangle, or with --directed, edges and mutual"
)
_RELATION = "one of the FILE's several, or a column that says which rows are ties"
_COLUMNS = "the columns that name the nodes, by name or by number from 1"


def _ties(problem: Problem, _: Any) -> pd.DataFrame:
    names = np.array(problem.labels, object)
    source, target = problem.start.T
    return pd.DataFrame({"source": names[source], "target": names[target]})


def _nodes(problem: Problem, _: Any) -> pd.DataFrame:
    table = pd.DataFrame(dict(problem.attributes), index=range(len(problem.labels)))
    table.insert(0, "name", list(problem.labels), allow_duplicates=True)
    return table


class NetworkFamily(Family):
    key, title, subject, model = "network", "Social network", "a network", Network
    linked = "terms", "true_theta", "nodes", "prior", "seed"
    saved = "seed", "terms", "true_theta", "nodes", "labels", "attributes", "directed", "_pins"
    options = (
        Option("--terms", _TERMS, "T,…"),
        Option(
            "--nodes",
            "a table of nodes and attributes",
            "FILE",
            Path,
            "an edge list or other network",
        ),
        Option("--relation", _RELATION, "NAME", needs="a network"),
        Option("--columns", _COLUMNS, "SOURCE,TARGET", needs="a list of ties"),
        Option("--directed", "keep the ties' directions", type=bool),
        Option("--missing", "the pairs that were not observed", "FILE", Path, "a network"),
        Option("--prior", "normal:MEAN,SD or uniform:LOW,HIGH; default: uniform:-50,50", "P"),
    )
    study_options = TRUE_THETA, Option("--node-count", "their number", type=int, setting="nodes")
    upload_help = (
        "A list of ties or a matrix (CSV, xlsx, R, MATLAB), GraphML, GEXF, GML, JSON, Pajek or "
        f"UCINET DL, of up to {NODES[1]:,} nodes. A table of nodes adds attributes and isolates."
    )
    upload_options = "nodes", "relation", "columns", "directed", "missing"
    controls = NetworkControls
    files = MappingProxyType(
        {
            "fitted_ties.csv": File("Ties as read", _ties, needs=""),
            "fitted_nodes.csv": File("Nodes as read", _nodes, needs=""),
            "tie_probabilities.csv": File("Unseen ties", Problem.unseen_table, "unseen ties"),
        }
    )
    goodness = Goodness(goodness.compare, goodness_views.views, goodness_views.misses, "graphs")
    start_ranges = MappingProxyType(
        {"edges": (-8, 2), "kstar2": (-2, 3), "kstar3": (-2, 1), "triangle": (-2, 3)}
    )
    has_variants = True
    beside_data = "terms", "prior"
    past_the_cliff = "most pairs are tied: the complete graph takes over"

    def from_upload(self, data: Upload, **choices: Any) -> tuple[Model, list[str]]:
        model = Network(data=data, terms=["edges"], **choices)
        terms = list(DIRECTED_TERMS) if model.directed else _FIRST_TERMS
        if model.nodes > 3 and not (more := model.copied(terms=terms)).problem().at_limit:
            model = more
        return model, [
            f"The model starts as {' + '.join(model.terms)}. The sidebar has other terms."
        ]

    def afresh(self, model: Any) -> Model:
        return Network() if model.data is None else model.copied(terms=["edges"])

    def arrays(self, settings: dict[str, Any]) -> dict[str, Array | None]:
        covariates = (settings["covariates"] or {}).items()
        return {"missing": settings["missing"]} | {
            f"covariate/{name.encode().hex()}": values for name, values in covariates
        }

    def upgrade(self, settings: dict[str, Any], arrays: dict[str, Array]) -> None:
        settings |= {"directed": False, "_pins": False}
        for name in [name for name in arrays if name.endswith("/configuration")]:
            arrays[name] = ties_of(arrays[name], False)

    def restore(self, settings: dict[str, Any], arrays: dict[str, Array]) -> None:
        data, missing = arrays["data"], arrays.get("missing")
        one_way = not settings["directed"] and not np.array_equal(data, data.T)
        if data.dtype != "?" or len(data) != len(data.T) or one_way or data.diagonal().any():
            raise ValueError("its data are not a simple graph")
        if settings["data"] is None:
            return
        settings["attributes"] = {k: tuple(v) for k, v in settings["attributes"].items()}
        if {*map(len, (settings["labels"], *settings["attributes"].values()))} != {len(data)}:
            raise ValueError("the nodes and their names differ in number")
        if missing is not None:
            listed = ties_of(adjacency_of(missing, len(data), False), settings["directed"])
            if not np.isin(missing @ [len(data), 1], listed @ [len(data), 1]).all() or (
                missing.min() < 0 or (missing[:, 0] == missing[:, 1]).any()
            ):
                raise ValueError("its unseen pairs are not pairs of its nodes")
        covariates = {
            bytes.fromhex(name.partition("/")[2]).decode(): values
            for name, values in arrays.items()
            if name.startswith("covariate/")
        }
        if any(v.shape != data.shape or not np.isfinite(v).all() for v in covariates.values()):
            raise ValueError("a covariate does not have a value for each pair")
        settings |= {"missing": missing, "covariates": covariates or None}

    def as_own_data(self, settings: dict[str, Any]) -> dict[str, Any]:
        nodes = nodes_of(settings | {"covariates": None})
        return {"labels": nodes.labels, "attributes": nodes.attributes}

    def size(self, problem: Problem) -> str:
        ties = f"{len(problem.start):,} {'directed ' * problem.directed}ties"
        count = len(problem.unseen)
        unseen = f", with {count:,} pair{'s' * (count > 1)} unseen" * bool(count)
        return f"{len(problem.data):,} nodes and {ties}{unseen}"

    def data_view(self, problem: Problem) -> View:
        return views.observed_view(problem)

    def edit_help(self, problem: Problem) -> str:
        order = ", the sender first," * problem.directed
        return f"Click two nodes{order} to add or remove their tie." * (len(problem.data) <= LARGE)

    def edit(
        self, problem: Problem, data: Array, stroke: Array, held: Point | None
    ) -> tuple[Array, Point | None]:
        first, last = (views.node_at(problem, views.place_of(end)) for end in stroke[[0, -1]])
        if first == last and last is not None:  # a click, and not a drag from node to node
            if held is None:
                return data, views.node_place(problem, last)
            first = views.node_at(problem, held)
        if first is None or last is None or first == last:
            return data, None
        pairs = [[first, last]] + [[last, first]] * (not problem.directed)
        if any(pair in pairs for pair in problem.unseen.tolist()):
            return data, None
        changed = data.copy()
        changed[*np.transpose(pairs)] = not data[first, last]
        return changed, None

    def variants(self, problem: Problem) -> list[str]:
        assert problem.origin
        second = DIRECTED_TERMS if problem.directed else _FIRST_TERMS
        usual = ["edges", self.variant_name({"terms": second})]
        return list(dict.fromkeys([*usual, self.variant_name(problem.origin.settings)]))

    def variant(self, problem: Problem, text: str) -> Model:
        return self.edited(problem, problem.data, {"terms": text})

    def variant_name(self, settings: Mapping[str, Any]) -> str:
        return " + ".join(term_list(list(settings["terms"])))

    def cliff(self, problem: Problem, grid: Array, log_z: Array) -> Layer:
        return views.cliff(problem, grid, log_z)

    def walker(self, problem: Problem, configuration: Array) -> Picture:
        caption = "It simulates graphs on the same nodes, as it roams over θ."
        caption += _drawn(len(configuration), views.MOST_SIMULATED, "ties")
        view = views.graph_view(problem, configuration, False)
        return Picture("Walker", caption, view, width=0.95)

    def pictures(self, problem: Problem, average: Array | None) -> list[Picture]:
        source = "simulated at the true θ" if problem.truth else "point at a node for more"
        caption = f"The observed graph: {statistics_text(problem)}."
        if len(problem.counted) > 4 or len(problem.unseen):
            caption = f"The observed graph: {self.size(problem)}."
        caption += _drawn(len(problem.start), views.MOST_OBSERVED, "ties")
        if len(problem.unseen):
            caption += " Each is dashed pink. The fuller its ring, the likelier a tie."
            caption += _drawn(len(problem.unseen), views.MOST_UNSEEN, "unseen pairs")
        view = views.observed_view(problem, average)
        return [Picture("Data", caption, view, source, width=1.85, least=360)]


def _drawn(count: int, most: int, things: str) -> str:
    return f" Only {most:,} of the {things} are drawn." * (count > most)
