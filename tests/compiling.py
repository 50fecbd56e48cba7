"""A way to test the functions that only compiled code can call."""

import numba
from enumeration import attributes, distances

from wl_explorer.families.network.nodes import Nodes
from wl_explorer.families.network.specification import make_terms
from wl_explorer.families.network.statistics import Design


def compiled(function):
    return numba.njit(lambda *arguments: function(*arguments))


def design_on(count, names, directed=False):
    """A model as the kernels take it, with the attributes that the enumeration uses."""
    labels, covariates = [*map(str, range(count))], {"far": distances(count, directed)}
    terms = make_terms(names, Nodes(labels, attributes(count), directed, covariates))
    return Design(count, directed, list(terms.values()))
