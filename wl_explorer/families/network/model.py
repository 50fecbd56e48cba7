"""The exponential random graph model, on graphs without loops.

p(y | θ) = exp(θ · S(y)) / Z(θ),   where S holds the terms that terms.py defines.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any, Self

import numpy as np
import param

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.priors import Distribution, Uniform, parse_prior
from wl_explorer.core.problem import Perfect, Problem
from wl_explorer.core.settings_doc import documented
from wl_explorer.families.model import Model, plain_numbers, read_only
from wl_explorer.families.network import dyads, florentine
from wl_explorer.families.network.conditionals import conditionals
from wl_explorer.families.network.degeneracy import graph_traps, remedy_for
from wl_explorer.families.network.exact import MOST_ENUMERATED_NODES, enumerated_log_z
from wl_explorer.families.network.graph import FEW_NODES
from wl_explorer.families.network.limits import Limits, examine
from wl_explorer.families.network.nodes import Nodes
from wl_explorer.families.network.reading import refuse_without_data, with_data_read
from wl_explorer.families.network.specification import (
    DIRECTED_TERMS,
    PAPER_TERMS,
    make_terms,
    term_list,
    too_few_nodes,
)
from wl_explorer.families.network.statistics import Design, Term, adjacency_of, ties_of
from wl_explorer.families.network.sweepers import simulate, sweeper_for
from wl_explorer.families.network.unseen import unseen_ties
from wl_explorer.readers.graphs.network import NODES

PRIOR_LIMIT = 50.0
FLAT = Uniform(-PRIOR_LIMIT, PRIOR_LIMIT)
_FEW_PARAMETERS = 8  # among which a pilot can still find its way by a random walk
_NO_PAIRS = np.zeros((0, 2), np.int32)


@documented()
class Network(Model):
    """An exponential random graph model, of the Florentine business ties or of any network.

    p(y | θ) is proportional to exp(θ · S(y)), where S holds the statistics of the ``terms``. These
    are defined as in R's ergm, and may be given as a list or as one string. With ``true_theta`` the
    graph is simulated, and with ``data`` it is yours.

    Parameters
    ----------
    data : path, array, DataFrame or networkx graph, optional
        Your own network of up to 5,000 nodes, as a list of ties or an adjacency matrix. With it,
        ``nodes`` may be a table of the nodes and their attributes.
    relation : str, optional
        Which of a file's several networks to use, or the column that says which rows are ties.
    columns : list, optional
        The two columns of a list of ties that name the nodes.
    labels : list of str, optional
        A name for each node of ``data``, in order.
    attributes : dict, optional
        From each attribute's name to its values, in the order of the nodes.
    missing : path or table, optional
        The pairs that were not observed. A fit infers them: see `Result.tie_probabilities`.
    covariates : dict, optional
        From each name that an ``edgecov`` term uses to its matrix or file.

    Examples
    --------
    >>> wl.Network().statistics
    {'edges': 15, 'kstar2': 36, 'kstar3': 24, 'triangle': 5}
    >>> arcs = np.array([[0, 1, 0], [1, 0, 1], [0, 0, 0]])
    >>> wl.Network(data=arcs, directed=True, terms="edges + mutual").statistics
    {'edges': 3, 'mutual': 1}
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
        doc="One value for each statistic. It replaces the Florentine ties with a simulated graph.",
    )
    nodes = param.Integer(
        len(florentine.FAMILIES),
        bounds=NODES,
        softbounds=(4, 40),
        label="Nodes",
        doc="Size of a simulated graph. The exact answer is known up to 7, or 16 for degrees.",
    )
    directed = param.Boolean(
        False, constant=True, doc="Whether a tie goes from one node to another."
    )
    data = param.Array(None, constant=True, doc="Your own graph, as an adjacency matrix.")
    labels = param.List(None, item_type=str, constant=True, doc="A name for each node of data.")
    attributes = param.Dict(None, constant=True, doc="By name, a value for each node of data.")
    missing = param.Array(None, constant=True, doc="The pairs of nodes that were not observed.")
    covariates = param.Dict(None, constant=True, doc="By name, a value for each pair of nodes.")
    _pins = param.Boolean(True, constant=True, doc="Runs in format 1 kept every level in θ.")

    def __init__(self, **settings: Any) -> None:
        if settings.get("terms") is not None:
            settings["terms"] = term_list(settings["terms"])
        elif settings.get("directed"):
            settings["terms"] = list(DIRECTED_TERMS)
        if isinstance(settings.get("prior"), str):
            settings["prior"] = parse_prior(settings["prior"])
        if settings.get("true_theta") is not None:
            settings["true_theta"] = np.atleast_1d(settings["true_theta"]).tolist()
        if settings.get("data") is not None:
            settings = settings if settings.get("_reading") else with_data_read(settings)
            settings["nodes"] = len(settings["data"])
        else:
            refuse_without_data(settings)
        super().__init__(**settings)
        _checked_terms(self.param.values(), nodes_of(self.param.values()))

    @property
    def adjacency(self) -> Array:
        """The observed graph, as a Boolean matrix whose rows send the ties."""
        return self.problem().data

    def components(self) -> list[str]:
        if self.true_theta is None or self.data is not None:
            return list(self.problem().names)
        return list(make_terms(self.terms, nodes_of(self.param.values())))

    def simulator(self) -> tuple[Self, list[str]]:
        if self.data is not None or self.true_theta is not None:
            return super().simulator()
        if set(self.terms) != set(florentine.MLE):
            names = ", ".join(self.statistics)
            raise InputError(f"To simulate graphs, give true_theta for {names}.")
        notice = "The graphs are simulated at the Florentine network's maximum likelihood estimate."
        return self.copied(true_theta=[florentine.MLE[term] for term in self.terms]), [notice]

    def _pose(self, settings: dict[str, Any]) -> Problem:
        nodes, directed, data = nodes_of(settings), settings["directed"], settings["data"]
        simulated = data is None and settings["true_theta"] is not None
        if not simulated:
            data = florentine.business_ties() if data is None else data
            ties = ties_of(data, directed)
        may_pin = settings["prior"] == FLAT and settings["_pins"] and not simulated
        terms = _checked_terms(settings, replace(nodes, ties=ties) if may_pin else nodes)
        whole, truth = Design(len(nodes.labels), directed, list(terms.values())), {}
        if simulated:
            ties = simulate(whole, settings["true_theta"], settings["seed"])
            data = adjacency_of(ties, whole.nodes, directed)
            truth = dict(zip(terms, settings["true_theta"], strict=True))
        unseen = _NO_PAIRS if settings["missing"] is None else settings["missing"]
        limits = examine(whole, list(terms), ties, unseen, may_pin)
        statistics = plain_numbers(list(terms), np.array([*limits.statistics.values()]))
        facts: dict[str, Any] = {"directed": True} if directed else {}
        facts |= {"unseen_pairs": len(unseen)} if len(unseen) else {}
        shared = settings["data"] is None and not limits.pinned
        return Problem(
            kind="network",
            prior=settings["prior"].for_names(limits.names, PRIOR_LIMIT),
            default_limits=settings["prior"] == FLAT,
            data=read_only(data),
            labels=tuple(nodes.labels),
            attributes=nodes.attributes,
            directed=directed,
            z_key=("network", whole.nodes, directed, *terms, *settings["terms"])
            if shared
            else None,
            description={"nodes": whole.nodes, **facts, "statistics": statistics},
            truth=truth,
            notices=(*nodes.notices, *limits.notices),
            objection=too_few_nodes(terms, whole.nodes),
            **_mathematics(limits, data, ties, unseen, remedy_for(term_list(settings["terms"]))),
        )


def _mathematics(
    limits: Limits, data: Array, ties: Array, unseen: Array, remedy: str
) -> dict[str, Any]:
    """The fields of a Problem that the methods work with."""
    design, names = limits.design, limits.names
    observed = np.array([limits.statistics[name] for name in names])
    sweeper = sweeper_for(design, ties, bool(len(unseen)))
    density = (len(ties) + 0.5) / (design.pairs - len(unseen) + 1)
    easy = math.log(density / (1 - density)) * np.array([name == "edges" for name in names])
    edges = make_terms(["edges"], Nodes(range(design.nodes), {}, design.directed))["edges"]  # type: ignore[arg-type]
    coins = dyads.all_graphs(design._replace(terms=[edges, *design.terms[design.size :]]))
    whole = dyads.all_graphs(design)
    seen = dyads.as_seen(design, data, unseen, observed) if whole else None
    new_state = partial(sweeper.state_at, ties)
    return {
        "names": names,
        "counted": names,
        "at_limit": limits.at_limit,
        "pinned": limits.pinned,
        "easy_theta": easy,
        "easy_log_z": coins and float(coins(easy.sum().reshape(1, 1))[0]),
        "start": ties,
        "unseen": unseen,
        "observed": observed,
        "sweep": sweeper.sweep,
        "sweep_cost": sweeper.cost,
        "state_at": sweeper.state_at,
        "draw": sweeper.ties_in,
        "conditionals": cache(partial(conditionals, design, ties, unseen)),
        "independent": design.independent,
        "costly": design.nodes > FEW_NODES
        or design.size > _FEW_PARAMETERS
        or (design.size == 1 and len(unseen) > 0),
        "z_identity": design.digest(),
        "anchor": partial(dyads.anchor, design, data, unseen, observed, easy),
        "slow_log_z": not whole and design.nodes > MOST_ENUMERATED_NODES,
        "exact_log_z": whole or enumerated_log_z(design),
        "likelihood": whole and seen and partial(dyads.log_likelihood, seen, whole),
        "latent": unseen_ties(new_state, unseen, seen) if len(unseen) else None,
        # Where the ties are independent, one sweep forgets the graph before it.
        "perfect": Perfect(sweeper.sweep, lambda _: sweeper.cost) if design.independent else None,
        "traps": None
        if whole or design.independent
        else graph_traps(design, sweeper, ties, observed, remedy),
    }


def nodes_of(settings: Mapping[str, Any]) -> Nodes:
    """The nodes' names and attributes. Any 16 nodes that are not the user's are the families."""
    count, directed = settings["nodes"], settings["directed"]
    if settings["data"] is not None:
        covariates = settings["covariates"] or {}
        return Nodes(settings["labels"], settings["attributes"], directed, covariates)
    if count == len(florentine.FAMILIES):
        return Nodes(list(florentine.FAMILIES), florentine.ATTRIBUTES, directed)
    return Nodes([str(node + 1) for node in range(count)], {}, directed)


def _checked_terms(settings: Mapping[str, Any], nodes: Nodes) -> dict[str, Term]:
    theta, terms = settings["true_theta"], make_terms(settings["terms"], nodes)
    settings["prior"].for_names(list(terms))
    if theta is not None and len(theta) != len(terms):
        raise InputError(f"true_theta needs {len(terms)} values, for {', '.join(terms)}.")
    if theta is not None and not all(abs(value) <= PRIOR_LIMIT for value in theta):
        raise InputError(f"true_theta must lie within ±{PRIOR_LIMIT:g}.")
    if settings["data"] is None and theta is None:
        if nodes.directed:
            raise InputError("A directed network needs data, or true_theta to simulate it at.")
        if (count := len(nodes.labels)) != len(florentine.FAMILIES):
            raise InputError(f"To simulate a graph of {count} nodes, give true_theta as well.")
    return terms
