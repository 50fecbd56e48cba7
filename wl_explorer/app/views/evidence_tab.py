"""The tab on which a visitor fits several models of the data, and compares their evidence."""

import re
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import Any

import param

from wl_explorer.app.widgets import controls
from wl_explorer.app.widgets.base import Box, TextBox, box
from wl_explorer.core.errors import InputError
from wl_explorer.core.pool import Share
from wl_explorer.core.problem import Problem
from wl_explorer.families.registry import family_of
from wl_explorer.live.evidence import Weighings
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.plots.board import Row, status_line
from wl_explorer.plots.evidence_table import evidence_card
from wl_explorer.plots.story.overview import data_cards

MOST_MODELS, _LONGEST = 8, 400


class EvidenceTab(param.Parameterized):
    """The fits start when the tab is first drawn, and again for other data or another prior."""

    models: Any = param.List(None, item_type=str, doc="Until one is chosen, the family's own.")

    def __init__(self, share: Share) -> None:
        super().__init__()
        self._weighings = Weighings(share)
        self._problem: Problem | None = None  # of the latest frame
        self._count = 0
        self.awaited: list[Future[Any]] = []

    def rows(self, snapshot: Snapshot, context: Any) -> list[Row]:
        """Start the fits that are missing, and show those that have ended."""
        problem = self._problem = snapshot.problem
        assert problem.origin
        family, prior = family_of(problem), problem.origin.settings["prior"]
        makers = {name: partial(family.variant, problem, name) for name in self._names()}
        setting = problem.data.shape, problem.start.tobytes(), repr(prior)
        jobs = self._weighings.jobs(makers, setting, snapshot.settings.seed)
        self._count, self.awaited = len(jobs), [job for job in jobs.values() if not job.done()]
        found = {name: None if job in self.awaited else job.result() for name, job in jobs.items()}
        card = evidence_card(found, re.sub(r"\.0\b", "", repr(prior)), problem.default_limits)
        return [Row([card, *data_cards(snapshot)]), Row([], max(0.4 - len(jobs) / 15, 0))]

    def status(self) -> str:
        """The status line."""
        if self._problem is None:
            return status_line("Starting the fits…", "", 0)
        done = self._count - len(self.awaited)
        if self.awaited:
            headline = f"Fitting model {done + 1} of {self._count}"
            return status_line(headline, "Each learns its own Z(θ).", done / self._count)
        headline = f"Fitted {done} model{'s' * (done != 1)}"
        return status_line(headline, "Add another, or change the prior or the data.", 1)

    def form(self) -> Box:
        """The box in which a model is typed."""
        words = "Add a model: type its terms, as in edges + triangle"
        field = TextBox(label=words, css_classes=["typing"])

        def apply(event: Any) -> None:
            try:
                self.add(event.new)
                field.error = ""
            except InputError as error:
                field.error = str(error)

        field.param.watch(apply, "value")
        own = controls.button("Add the terms in use", self._add_own)
        return box("form", field, own)

    def add(self, text: str) -> None:
        """Add a model, or raise the reason why it cannot be fitted."""
        if self._problem and text.strip():
            if len(names := self._names()) >= MOST_MODELS or len(text) > _LONGEST:
                raise InputError(f"The limit is {MOST_MODELS} models, of {_LONGEST} letters each.")
            family = family_of(self._problem)
            name = family.variant_name(family.variant(self._problem, text).param.values())
            self.models = list(dict.fromkeys([*names, name]))

    def remove(self, name: str) -> None:
        """Take a model off the list, if it is there."""
        self.models = [each for each in self._names() if each != name]

    def follow_link(self, text: str) -> None:
        """Take the models that a link lists. One that cannot be fitted says why in its row."""
        names = (name.strip()[:_LONGEST] for name in text.split(";"))
        self.models = list(dict.fromkeys(filter(None, names)))[:MOST_MODELS]

    def close(self) -> None:
        """Stop the fits."""
        self._weighings.close()

    def _add_own(self) -> None:
        if (problem := self._problem) and problem.origin:
            with suppress(InputError):  # the list is full
                self.add(family_of(problem).variant_name(problem.origin.settings))

    def _names(self) -> list[str]:
        if self.models is not None or not self._problem:
            return list(self.models or ())
        return family_of(self._problem).variants(self._problem)
