"""The one exception that means "the input is at fault"."""


class InputError(ValueError):
    """Data or settings that cannot be used. The message names the cause."""
