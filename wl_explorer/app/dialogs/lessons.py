"""The guide for a first visit, and the list of experiments."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import panel as pn

from wl_explorer.app.components import Text
from wl_explorer.app.experiments import EXPERIMENTS
from wl_explorer.app.widgets import controls

GUIDE = (
    "<p><b>New here?</b> The posterior of θ needs Z(θ), a sum over every possible data set. Press "
    "<b>Run</b>, and a walker learns Z at d particles, and then samples θ. Next, move a slider to "
    "see what breaks it. <b>Four steps</b> shows the algorithm, and "
    "<b>Lessons</b> has experiments.</p>"
)


def lessons(start: Callable[[str], Any]) -> pn.Column:
    """A button for each experiment, beside its question."""
    rows = [
        pn.Row(
            controls.button(experiment.title, partial(start, key), width=245),
            Text(html=f"<p class=now>{escape(experiment.question)}</p>", **_BESIDE),
            sizing_mode="stretch_width",
            margin=(3, 11),
        )
        for key, experiment in EXPERIMENTS.items()
    ]
    heading = Text(html="<h2>Experiments</h2><p>Each sets the page up for you.</p>", margin=(4, 14))
    return controls.stacked(
        Text(html=GUIDE, sizing_mode="stretch_width", margin=(0, 14, 6, 14)), heading, *rows
    )


_BESIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "align": "center", "margin": (0, 8)}
