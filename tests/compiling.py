"""A way to test the functions that only compiled code can call."""

import numba


def compiled(function):
    return numba.njit(lambda *arguments: function(*arguments))
