"""HoloViews figures of finished results. Compose them with ``+`` and ``*``.

``paper_figure(result)`` draws the paper's Figure 1, 2 or 4, and ``data(model)`` its Figure 3.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wl_explorer.plots.figures import (
        autocorrelation,
        data,
        denoised,
        goodness_of_fit,
        histogram,
        log_z,
        log_z_error,
        pairs,
        paper_figure,
        study,
        trace,
    )

__all__ = [
    "autocorrelation",
    "data",
    "denoised",
    "goodness_of_fit",
    "histogram",
    "log_z",
    "log_z_error",
    "pairs",
    "paper_figure",
    "study",
    "trace",
]


def __dir__() -> list[str]:
    return __all__  # so that help() and tab completion find the figures


def __getattr__(name: str) -> Any:
    # The live view uses this package too, and should not pay for importing HoloViews.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from wl_explorer.plots import figures

    return getattr(figures, name)
