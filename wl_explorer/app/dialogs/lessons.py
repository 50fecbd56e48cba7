"""The guide for a first visit, and the list of experiments."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from wl_explorer.app.experiments import EXPERIMENTS
from wl_explorer.app.widgets import controls
from wl_explorer.app.widgets.base import Box, Text, box

_GUIDE = (
    "<p class=now><b>New here?</b> The posterior of θ needs Z(θ), a sum over every possible "
    "data set. Press <b>Run</b>, and a walker learns Z at d particles, and then samples θ. Next, "
    "move a slider to see what breaks it. The tab <b>Four steps</b> shows the algorithm.</p>"
)


def lessons(start: Callable[[str], Any]) -> Box:
    """A button for each experiment, beside its question."""
    listed = box("listed")
    for key, experiment in EXPERIMENTS.items():
        question = Text(f"<p class=now>{escape(experiment.question)}</p>")
        listed.extend([controls.button(experiment.title, partial(start, key)), question])
    heading = Text("<h2>Experiments</h2><p>Each sets the page up for you.</p>")
    return box("dialog", Text(_GUIDE), heading, listed)
