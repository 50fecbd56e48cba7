"""The exponential random graph model, on undirected graphs without loops.

p(y | θ) = exp(θ · S(y)) / Z(θ),   where S holds the terms that network_terms.py defines.
"""

import math
import numbers
import re
from collections.abc import Mapping
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
import param

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.priors import Distribution, Uniform, parse_prior
from wl_explorer.core.problem import Perfect, Problem
from wl_explorer.core.seeds import stream
from wl_explorer.families.model import Model, plain_numbers, read_only, reading_of, refuse_with_data
from wl_explorer.families.network import florentine
from wl_explorer.families.network.degeneracy import at_its_limit, graph_traps, remedy_for
from wl_explorer.families.network.exact import network_log_z
from wl_explorer.families.network.kernels import adjacency_of, new_graph, sweep_cost, tie_sweep
from wl_explorer.families.network.statistics import (
    Term,
    are_independent,
    changes,
    count_terms,
    extremes,
)
from wl_explorer.families.network.terms import PAPER_TERMS, Attributes, make_terms, too_few_nodes
from wl_explorer.readers.graphs.layout import column_list, columns_text
from wl_explorer.readers.graphs.network import NODES, read_network

PRIOR_LIMIT = 50.0
FLAT = Uniform(-PRIOR_LIMIT, PRIOR_LIMIT)
_SIMULATION_SWEEPS = 2000


class Network(Model):
    """The Florentine business network, a graph simulated at ``true_theta``, or your ``data``.

    ``data`` is a file, an adjacency matrix, a DataFrame or a networkx graph. Beside it, ``nodes``
    is a table of the nodes and their attributes, and ``relation`` chooses among several networks
    or names a column of ties. ``columns`` says which columns of a list name the nodes.
    """

    _simulation_settings = ("true_theta", "nodes")

    terms = param.List(
        list(PAPER_TERMS), item_type=str, label="Terms", doc="The statistics that the model counts."
    )
    prior: Any = param.ClassSelector(
        class_=Distribution, default=FLAT, label="Prior", doc="A Uniform or a Normal."
    )
    true_theta = param.List(
        None,
        item_type=(int, float),
        label="True θ",
        doc="One value for each term. It replaces the Florentine ties with a simulated graph.",
    )
    nodes = param.Integer(
        len(florentine.FAMILIES),
        bounds=NODES,
        softbounds=(4, 40),
        label="Nodes",
        doc="Size of a simulated graph. Up to 7 nodes the exact answer is known.",
    )
    data = param.Array(None, constant=True, doc="Your own graph, as an adjacency matrix.")
    labels = param.List(None, item_type=str, constant=True, doc="A name for each node of data.")
    attributes = param.Dict(None, constant=True, doc="By name, a value for each node of data.")

    def __init__(self, **settings: Any) -> None:
        if isinstance(settings.get("terms"), str):
            settings["terms"] = re.split(r",| \+ ", settings["terms"])
        if settings.get("terms") is not None:
            settings["terms"] = [str(term).strip() for term in settings["terms"]]
        if isinstance(settings.get("prior"), str):
            settings["prior"] = parse_prior(settings["prior"])
        if settings.get("true_theta") is not None:
            settings["true_theta"] = np.atleast_1d(settings["true_theta"]).tolist()
        if settings.get("data") is not None:
            settings = settings if settings.get("_reading") else _read(settings)
            settings["nodes"] = len(settings["data"])
        else:
            _refuse_without_data(settings)
        super().__init__(**settings)
        _checked_terms(self.param.values())

    @property
    def adjacency(self) -> Array:
        """The observed graph, as a Boolean matrix."""
        return self.problem().data

    def components(self) -> list[str]:
        return list(self.terms)

    def simulator(self) -> tuple[Self, list[str]]:
        if self.data is not None or self.true_theta is not None:
            return super().simulator()
        if set(self.terms) != set(florentine.MLE):
            raise InputError(f"To simulate graphs, give true_theta for {', '.join(self.terms)}.")
        notice = "The graphs are simulated at the Florentine network's maximum likelihood estimate."
        return self.copied(true_theta=[florentine.MLE[term] for term in self.terms]), [notice]

    def _pose(self, settings: dict[str, Any]) -> Problem:
        names, terms, truth = tuple(settings["terms"]), _checked_terms(settings), {}
        if settings["data"] is not None:
            ties = settings["data"]
        elif settings["true_theta"] is None:
            ties = florentine.business_ties()
        else:
            ties = _simulate(settings["nodes"], terms, settings["true_theta"], settings["seed"])
            truth = dict(zip(names, settings["true_theta"], strict=True))
        nodes, observed = len(ties), count_terms(ties, terms)
        least, most = (np.isclose(observed, end, 1e-12, 0) for end in extremes(nodes, terms))
        limits = {name: k for k, name in enumerate(names) if least[k] or most[k]}
        density = (ties.sum() / 2 + 0.5) / (math.comb(nodes, 2) + 1)
        easy = math.log(density / (1 - density)) * np.array([name == "edges" for name in names])
        cost, independent = sweep_cost(ties, terms), are_independent(terms)
        labels, attributes = node_facts(settings)
        return Problem(
            kind="network",
            names=names,
            counted=names,
            prior=settings["prior"].for_names(names, PRIOR_LIMIT),
            default_limits=settings["prior"] == FLAT,
            easy_theta=easy,
            data=read_only(ties),
            start=ties,
            observed=observed,
            sweep=tie_sweep,
            sweep_cost=cost,
            state_at=partial(_graph_at, terms),
            draw=adjacency_of,
            conditionals=partial(changes, ties, terms),
            independent=independent,
            labels=tuple(labels),
            attributes=attributes,
            z_key=("network", nodes, names) if settings["data"] is None else None,
            description={"nodes": nodes, "statistics": plain_numbers(names, observed)},
            truth=truth,
            notices=tuple(at_its_limit(name, observed[k], least[k]) for name, k in limits.items()),
            objection=too_few_nodes(names, nodes),
            at_limit=tuple(limits),
            exact_log_z=network_log_z(nodes, terms),
            # Where the ties are independent, one sweep forgets the graph before it.
            perfect=Perfect(tie_sweep, lambda theta: cost) if independent else None,
            traps=None if independent else graph_traps(ties, terms, easy, remedy_for(names)),
        )


def node_facts(settings: Mapping[str, Any]) -> tuple[list[str], Attributes]:
    """The nodes' names and attributes. Any 16 nodes that are not the user's are the families."""
    if settings["data"] is not None:
        return settings["labels"], settings["attributes"]
    if settings["nodes"] == len(florentine.FAMILIES):
        return list(florentine.FAMILIES), florentine.ATTRIBUTES
    return [str(node + 1) for node in range(settings["nodes"])], {}


def _read(settings: dict[str, Any]) -> dict[str, Any]:
    """The same settings, with the user's data as the model holds them."""
    given = {name: settings.pop(name, None) for name in ("data", "nodes", "relation", "columns")}
    if isinstance(given["nodes"], numbers.Number):
        refuse_with_data(given, ["nodes"])
    refuse_with_data(settings, ["true_theta"])
    relation = None if given["relation"] is None else str(given["relation"])
    columns = column_list(given["columns"])
    given["columns"] = columns_text(columns) or None
    graph = read_network(given["data"], given["nodes"], relation, columns or None)
    labels, more = settings.get("labels"), settings.get("attributes")
    attributes = graph.attributes | {
        str(name): tuple(map(_attribute_value, values))
        for name, values in ({} if more is None else more).items()
    }
    names = list(graph.labels) if labels is None else [str(label) for label in labels]
    for what, values in ("labels", names), *attributes.items():
        if len(values) != len(graph.labels):
            raise InputError(f"{what} needs one value for each of the {len(graph.labels)} nodes.")
    in_files = labels is None and more is None
    reading = reading_of(graph.notices, **(given if in_files else {}))
    reading = reading._replace(relations=graph.relations)
    found = {"data": graph.adjacency, "labels": names, "attributes": attributes}
    return settings | found | {"_reading": reading}


def _attribute_value(value: Any) -> float | str | None:
    if pd.isna(value):
        return None
    number = isinstance(value, numbers.Real | np.bool_) and math.isfinite(value)
    return float(value) if number else str(value)


def _refuse_without_data(settings: dict[str, Any]) -> None:
    for name in "labels", "attributes", "relation", "columns":
        if settings.get(name) is not None:
            raise InputError(f"{name} needs data to go with it.")
    settings.pop("relation", None)
    settings.pop("columns", None)
    if not isinstance(settings.get("nodes", 0), numbers.Number):
        raise InputError("A table of nodes needs data, such as an edge list, to go with it.")


def _checked_terms(settings: Mapping[str, Any]) -> list[Term]:
    names, theta, nodes = settings["terms"], settings["true_theta"], settings["nodes"]
    terms = make_terms(names, *node_facts(settings))
    settings["prior"].for_names(names)
    if theta is not None and len(theta) != len(names):
        raise InputError(f"true_theta needs {len(names)} values, for {', '.join(names)}.")
    if theta is not None and not all(abs(value) <= PRIOR_LIMIT for value in theta):
        raise InputError(f"true_theta must lie within ±{PRIOR_LIMIT:g}.")
    if settings["data"] is None and theta is None and nodes != len(florentine.FAMILIES):
        raise InputError(f"To simulate a graph of {nodes} nodes, give true_theta as well.")
    return terms


def _graph_at(terms: list[Term], adjacency: Array, rng: np.random.Generator) -> Any:
    return new_graph(adjacency, terms, rng)


def _simulate(nodes: int, terms: list[Term], theta: list[float], seed: int) -> Array:
    """A long Gibbs run from the empty graph. No perfect sampler covers every θ."""
    rng = stream(seed, "graph")
    state = new_graph(np.zeros((nodes, nodes), np.bool_), terms, rng)
    repeat(tie_sweep, state, np.array(theta), rng, _SIMULATION_SWEEPS, len(terms))
    return adjacency_of(state)
