"""A way to test the functions that only compiled code can call."""

import numba
from enumeration import attributes

from wl_explorer.families.network.terms import make_terms


def compiled(function):
    return numba.njit(lambda *arguments: function(*arguments))


def terms_on(nodes, names):
    """Terms as the kernels take them, with the attributes that the enumeration uses."""
    return make_terms(names, [str(node) for node in range(nodes)], attributes(nodes))
