"""The one exception that means "the input is at fault"."""


class InputError(ValueError):
    """Data or settings that cannot be used. It is a ValueError, and its message names the cause.

    Examples
    --------
    >>> try:
    ...     wl.Network(terms="edges,edges")
    ... except wl.InputError as error:
    ...     print(error)
    The term edges is given twice.
    """
