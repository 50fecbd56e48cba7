"""The exponential random graph model, on undirected graphs without loops.

    p(y | θ) = exp(θ · S(y)) / Z(θ),   θ ~ Uniform(−50, 50) in each component.

S counts edges, 2-stars Σ C(degree, 2), 3-stars Σ C(degree, 3) and triangles, or some of them.
"""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, Self

import numpy as np
import param

from wl_explorer.errors import InputError
from wl_explorer.exact.network import cliques, has_exact_log_z, network_log_z
from wl_explorer.kernels.repeat import repeat
from wl_explorer.kernels.ties import TERMS, adjacency_of, changes, count_terms, new_graph, tie_sweep
from wl_explorer.kernels.workspace import Array
from wl_explorer.models.base import (
    Model,
    Perfect,
    Problem,
    Traps,
    as_matrix,
    read_only,
    refuse_with_data,
)
from wl_explorer.models.florentine import FAMILIES, MLE, business_ties
from wl_explorer.seeds import stream

NODES = (2, 200)
PRIOR_LIMIT = 50.0
_SIMULATION_SWEEPS = 2000
_NODES_NEEDED = {"edges": 2, "kstar2": 3, "kstar3": 4, "triangle": 3}


class Network(Model):
    """The Florentine business network, a graph simulated at ``true_theta``, or your ``data``."""

    _simulation_settings = ("true_theta", "nodes")

    terms = param.List(
        list(TERMS), item_type=str, label="Terms", doc="The statistics that the model counts."
    )
    true_theta = param.List(
        None,
        item_type=(int, float),
        label="True θ",
        doc="One value for each term. It replaces the Florentine ties with a simulated graph.",
    )
    nodes = param.Integer(
        len(FAMILIES),
        bounds=NODES,
        softbounds=(4, 40),
        label="Nodes",
        doc="Size of a simulated graph. Up to 7 nodes the exact answer is known.",
    )
    data = param.Array(None, constant=True, doc="Your own adjacency matrix of 0s and 1s.")
    labels = param.List(None, item_type=str, constant=True, doc="A name for each node of data.")

    def __init__(self, **settings: Any) -> None:
        if isinstance(settings.get("terms"), str):
            settings["terms"] = [term.strip() for term in settings["terms"].split(",")]
        if settings.get("terms") is not None:
            settings["terms"] = list(settings["terms"])
        if settings.get("true_theta") is not None:
            settings["true_theta"] = np.atleast_1d(settings["true_theta"]).tolist()
        if settings.get("labels") is not None:
            settings["labels"] = [str(label) for label in settings["labels"]]
        if settings.get("data") is not None:
            refuse_with_data(settings, self._simulation_settings)
            settings["data"] = _as_adjacency(settings["data"])
            settings["nodes"] = len(settings["data"])
        super().__init__(**settings)
        _check(self.param.values())

    @property
    def adjacency(self) -> Array:
        """The observed graph, as a Boolean matrix."""
        return self._problem().data

    def _dimension(self) -> int:
        return len(self.terms)

    def _simulator(self) -> tuple[Self, list[str]]:
        if self.data is not None or self.true_theta is not None:
            return super()._simulator()
        if set(self.terms) != set(MLE):
            raise InputError(f"To simulate graphs, give true_theta for {', '.join(self.terms)}.")
        notice = "The graphs are simulated at the Florentine network's maximum likelihood estimate."
        return self._copy(true_theta=[MLE[term] for term in self.terms]), [notice]

    def _pose(self, settings: dict[str, Any]) -> Problem:
        _check(settings)
        terms, truth = tuple(settings["terms"]), {}
        if settings["data"] is not None:
            ties, labels = settings["data"], settings["labels"]
        elif settings["true_theta"] is None:
            ties, labels = business_ties(), FAMILIES
        else:
            ties = _simulate(settings["nodes"], terms, settings["true_theta"], settings["seed"])
            labels = FAMILIES if len(ties) == len(FAMILIES) else None
            truth = dict(zip(terms, settings["true_theta"], strict=True))
        nodes, observed = len(ties), count_terms(ties, terms)
        exact = partial(network_log_z, nodes, terms) if has_exact_log_z(nodes, terms) else None
        most = count_terms(~np.eye(nodes, dtype=np.bool_), terms)
        extreme = {t: n for t, n, top in zip(terms, observed, most, strict=True) if n in (0, top)}
        cost, independent = 200 + 7 * math.comb(nodes, 2), terms == ("edges",)
        return Problem(
            kind="network",
            names=terms,
            lower=np.full(len(terms), -PRIOR_LIMIT),
            upper=np.full(len(terms), PRIOR_LIMIT),
            observed=observed,
            sweep=tie_sweep,
            new_state=partial(new_graph, ties, terms),
            sweep_cost=cost,
            draw=adjacency_of,
            conditionals=partial(changes, ties, terms),
            data=read_only(ties),
            labels=tuple(labels or (str(node + 1) for node in range(nodes))),
            description={
                "nodes": nodes,
                "statistics": dict(zip(terms, map(int, observed), strict=True)),
            },
            truth=truth,
            notices=tuple(_at_its_limit(*pair) for pair in extreme.items()),
            at_limit=tuple(extreme),
            exact_log_z=exact,
            # Where the ties are independent, one sweep forgets the graph before it.
            perfect=Perfect(tie_sweep, lambda theta: cost) if independent else None,
            traps=None if independent else _traps(ties, terms),
        )


def _check(settings: Mapping[str, Any]) -> None:
    terms, theta, nodes = settings["terms"], settings["true_theta"], settings["nodes"]
    if not terms:
        raise InputError(f"The model needs at least one term of {', '.join(TERMS)}.")
    for term in terms:
        if term not in TERMS:
            raise InputError(f"Unknown term {term!r}. The terms are {', '.join(TERMS)}.")
        if terms.count(term) > 1:
            raise InputError(f"The term {term} is given twice.")
        if nodes < _NODES_NEEDED[term]:
            raise InputError(f"The term {term} needs {_NODES_NEEDED[term]} nodes, not {nodes}.")
    if theta is not None and len(theta) != len(terms):
        raise InputError(f"true_theta needs {len(terms)} values, for {', '.join(terms)}.")
    if theta is not None and not all(abs(value) <= PRIOR_LIMIT for value in theta):
        raise InputError(f"true_theta must lie within the prior, ±{PRIOR_LIMIT:g}.")
    if settings["data"] is None and theta is None and nodes != len(FAMILIES):
        raise InputError(f"To simulate a graph of {nodes} nodes, give true_theta as well.")
    labels = settings["labels"]
    if labels is not None and (settings["data"] is None or len(labels) != nodes):
        raise InputError("labels needs data, and one name for each of its nodes.")


def _as_adjacency(data: Any) -> Array:
    ties = as_matrix(data, "adjacency matrix")
    if ties.shape[0] != ties.shape[1]:
        raise InputError("An adjacency matrix is square, not {} × {}.".format(*ties.shape))
    if not NODES[0] <= len(ties) <= NODES[1]:
        raise InputError(f"A network has {NODES[0]} to {NODES[1]} nodes, not {len(ties)}.")
    for faults, fault in [
        ((ties != 0) & (ties != 1), "holds a value other than 0 and 1"),
        (ties != ties.T, "is not symmetric"),
        (np.diag(np.diag(ties)) != 0, "ties a node to itself"),
    ]:
        if faults.any():
            row, col = np.argwhere(faults)[0] + 1
            raise InputError(f"The adjacency matrix {fault}: see row {row}, column {col}.")
    return read_only(ties.astype(np.bool_))


def _simulate(nodes: int, terms: tuple[str, ...], theta: list[float], seed: int) -> Array:
    """A long Gibbs run from the empty graph. No perfect sampler covers every θ."""
    rng = stream(seed, "graph")
    state = new_graph(np.zeros((nodes, nodes), np.bool_), terms, rng)
    repeat(tie_sweep, state, np.array(theta), rng, _SIMULATION_SWEEPS, len(terms))
    return adjacency_of(state)


def _at_its_limit(term: str, count: float) -> str:
    return (
        f"The {term} count is {count:.0f}, the {'least' if count == 0 else 'most'} possible. The "
        f"data bound its θ on one side only, and the prior's limit of ±{PRIOR_LIMIT:g} sets the "
        "other. Consider dropping the term."
    )


def _traps(ties: Array, terms: tuple[str, ...]) -> Traps:
    nodes, edges = len(ties), ties.sum() / 2
    pairs = math.comb(nodes, 2)
    log_odds = math.log((edges + 0.5) / (pairs - edges + 0.5)) if "edges" in terms else 0.0

    def is_safe(theta: Array, rng: np.random.Generator) -> bool:
        """Whether chains from the complete and the empty graph soon come back near the data."""
        weights = dict(zip(terms, theta, strict=True))
        every = np.array([weights.get(term, 0.0) for term in TERMS])
        for start in [~np.eye(nodes, dtype=np.bool_)] * 4 + [np.zeros_like(ties)]:
            seen = repeat(tie_sweep, new_graph(start, TERMS, rng), every, rng, 20, len(TERMS))
            if abs(seen[10:, 0] - edges).min() > 1.5 * math.sqrt(pairs):
                return False
        return True

    return Traps(
        *cliques(nodes, terms),
        easy_theta=np.array([log_odds * (term == "edges") for term in terms]),
        easy_log_z=pairs * float(np.logaddexp(0.0, log_odds)),
        is_safe=is_safe,
        remedy="Try other terms: edges alone is never degenerate, and kstar3 can restrain "
        "kstar2 and triangle.",
    )
