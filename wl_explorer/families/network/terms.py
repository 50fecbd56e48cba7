"""The terms of a network model, by the names that users give them. Each is defined as in R's ergm.

edges, kstar2, kstar3   Σ C(degree, k) over the nodes; for edges, half of Σ degree
triangle                the number of triangles
gwdegree:α              Σ over the nodes of e^α (1 − (1 − e^−α)^degree)
gwesp:α                 the same sum over the ties, of the number of partners that both ends share
nodecov:a               Σ over the ties of the two ends' values of the attribute a
nodematch:a             the number of ties whose ends have the same value of a
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import comb

from wl_explorer.core.errors import InputError
from wl_explorer.families.network.statistics import DEGREE, PAIR, PARTNERS, TRIANGLE, Term, pairs

PAPER_TERMS = ("edges", "kstar2", "kstar3", "triangle")
DECAYING = ("gwesp", "gwdegree")
OF_ATTRIBUTES = ("nodecov", "nodematch")
MOST_TERMS = 8
LARGEST_DECAY = 10.0
_NODES_NEEDED = {"kstar2": 3, "kstar3": 4, "triangle": 3, "gwesp": 3, "gwdegree": 3}
_CHOICES = (
    f"The terms are {', '.join(PAPER_TERMS)}, gwesp:DECAY, gwdegree:DECAY, nodecov:ATTRIBUTE and "
    "nodematch:ATTRIBUTE."
)

Attributes = Mapping[str, Sequence[Any]]


def make_terms(names: Sequence[str], labels: Sequence[str], attributes: Attributes) -> list[Term]:
    """The terms with these names, on these nodes."""
    if not names:
        raise InputError(f"The model needs at least one term. {_CHOICES}")
    if len(names) > MOST_TERMS:
        raise InputError(f"A model has at most {MOST_TERMS} terms, not {len(names)}.")
    terms = [_term(name, labels, attributes) for name in names]
    for k, term in enumerate(terms):
        for name, other in zip(names, terms[:k], strict=False):
            if name == names[k]:
                raise InputError(f"The term {name} is given twice.")
            alike = name.partition(":")[0] == names[k].partition(":")[0]
            if alike and np.array_equal(term.values, other.values):
                raise InputError(f"The term {names[k]} counts the same as {name}.")
    return terms


def too_few_nodes(names: Sequence[str], nodes: int) -> str | None:
    """Why a term cannot be fitted, if its statistic can be counted but could never vary."""
    for name in names:
        if nodes < (needed := _NODES_NEEDED.get(name.partition(":")[0], 2)):
            return f"The term {name} needs {needed} nodes, not {nodes}. Choose other terms."
    return None


def possible_terms(labels: Sequence[str], attributes: Attributes, decay: float) -> list[str]:
    """The terms to offer for these nodes. Numbers count as categories only if they are few."""
    names = [*PAPER_TERMS, *(f"{family}:{decay:g}" for family in DECAYING)]
    for name, values in attributes.items():
        names.append(f"nodecov:{name}")
        if len(set(values)) <= len(values) / 2:
            names.append(f"nodematch:{name}")

    def usable(name: str) -> bool:
        try:
            make_terms([name], labels, attributes)
        except InputError:
            return False
        return not too_few_nodes([name], len(labels))

    return list(filter(usable, names))


def _term(name: str, labels: Sequence[str], attributes: Attributes) -> Term:
    family, colon, argument = (part.strip() for part in name.partition(":"))
    if family not in (*DECAYING, *OF_ATTRIBUTES) and name not in PAPER_TERMS:
        raise InputError(f"Unknown term {name!r}. {_CHOICES}")
    counts = np.arange(len(labels), dtype=float)
    if family in DECAYING:
        decay = _decay(family, argument)
        values = math.exp(decay) * (1 - (-math.expm1(-decay)) ** counts)
        return Term(PARTNERS if family == "gwesp" else DEGREE, values)
    if colon or family in OF_ATTRIBUTES:
        return _attribute_term(name, family, _column(name, argument, labels, attributes), labels)
    if name == "triangle":
        return Term(TRIANGLE, counts / 3)
    return Term(DEGREE, counts / 2 if name == "edges" else comb(counts, int(name[-1])).round())


def _decay(family: str, text: str) -> float:
    try:
        decay = float(text)
    except ValueError:
        decay = math.nan
    if not 0 <= decay <= LARGEST_DECAY:
        given = f", not {text!r}" if text else ""
        raise InputError(
            f"{family} needs a decay from 0 to {LARGEST_DECAY:g}, as in {family}:0.5{given}."
        )
    return decay


def _column(term: str, wanted: str, labels: Sequence[str], attributes: Attributes) -> Sequence[Any]:
    found = [name for name in attributes if name == wanted] or [
        name for name in attributes if name.casefold() == wanted.casefold()
    ]
    if len(found) != 1:
        known = f"They have: {', '.join(attributes)}."
        raise InputError(
            f"The term {term} needs an attribute, and the nodes have none called {wanted!r}. "
            + (known if attributes else "Add a table of nodes (--nodes).")
        )
    column = attributes[found[0]]
    if missing := [repr(n) for n, value in zip(labels, column, strict=True) if value is None]:
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        raise InputError(
            f"The term {term} needs every node's {found[0]}, and it is missing for "
            f"{', '.join(missing[:5])}{more}."
        )
    return column


def _attribute_term(name: str, family: str, column: Sequence[Any], labels: Sequence[str]) -> Term:
    (i, j), distinct = pairs(len(column)), list(dict.fromkeys(column))
    if len(distinct) == 1:
        raise InputError(f"Every node has the same value, so {name} only counts the edges again.")
    if family == "nodematch":
        if len(distinct) == len(column):
            raise InputError(f"No two nodes have the same value, so {name} is always 0.")
        groups = np.array([distinct.index(value) for value in column])
        return Term(PAIR, (groups[i] == groups[j]).astype(float))
    for label, value in zip(labels, column, strict=True):
        try:
            usable = abs(float(value)) < 1e9
        except ValueError:
            usable = False
        if not usable:
            raise InputError(
                f"The term {name} needs numbers below 10⁹, and {label!r} has {value!r}. "
                "For categories, use nodematch."
            )
    numbers = np.array(column, float)
    return Term(PAIR, numbers[i] + numbers[j])
