"""The panel that repeats methods over many data sets, in the visitor's share of the pool."""

import io
import math
import time
from concurrent.futures import Future
from dataclasses import replace
from html import escape
from typing import Any

import panel as pn
import param

from wl_explorer.app.seat import Seat
from wl_explorer.app.widgets import controls
from wl_explorer.app.widgets.base import Box, Download, Segments, box
from wl_explorer.app.widgets.model_controls import ModelControls
from wl_explorer.app.widgets.screen import Screen
from wl_explorer.app.widgets.sidebar import arranged
from wl_explorer.core.errors import InputError
from wl_explorer.core.pool import Share
from wl_explorer.core.seeds import LARGEST_SEED
from wl_explorer.core.view import symbol
from wl_explorer.exports.tables import to_csv
from wl_explorer.families.model import Model
from wl_explorer.live.crowd import CROWD
from wl_explorer.methods.registry import METHODS
from wl_explorer.plots import study_views
from wl_explorer.plots.board import (
    Card,
    Row,
    method_key,
    status_line,
    table,
    table_row,
    trouble_box,
)
from wl_explorer.plots.frames import board_parts
from wl_explorer.plots.styles import LOOKS
from wl_explorer.studies.study import Study
from wl_explorer.studies.summary import as_text

_TICK_MILLISECONDS = 400
_FRAMES_A_PAINTING = 12  # its tables make a painting cost about this many live frames
_VARIED = {"the data": "data", "θ, from the prior": "prior", "only the seed": "seed"}
_HEADINGS = {
    "rmse": "RMSE",
    "mcse_ratio": "real ÷ reported",
    "seconds": "CPU s",
    "rank_p": "rank p",
}
_WELCOME = Card(
    "One run proves little",
    "A study fits each ticked method to many simulated data sets. Its bias, RMSE, coverage and "
    "cost appear as the runs finish, each with its own error bar.",
    width=2.1,
)


class Bench(param.Parameterized):
    """A visitor's study and its settings. It goes on while another view is open."""

    methods = param.ListSelector(
        ["wang-landau", "mcmc-mle", "pseudo-likelihood"], objects=list(METHODS), label="Methods"
    )
    repeats = param.Integer(
        50, bounds=(1, 1000), softbounds=(5, 1000), label="Repeats", doc="Runs of each method."
    )
    vary: Any = param.Selector(
        objects=_VARIED,
        label="Each repeat draws",
        doc="With θ from the prior, right intervals cover exactly 95% of the time.",
    )
    seed = param.Integer(1, bounds=(0, LARGEST_SEED), label="Study seed")

    def __init__(self) -> None:
        super().__init__()
        self.starting: Future[Study] | None = None

    @property
    def study(self) -> Study | None:
        """The latest, once it has started."""
        job = self.starting
        return job.result() if job and job.done() and not job.exception() else None

    @property
    def busy(self) -> bool:
        """Whether a study is starting or under way."""
        job = self.starting
        return job is not None and (not job.done() or bool(self.study and not self.study.done))

    def start(self, model: Model, share: Share) -> None:
        """Checking the design may simulate data, so even that is not done on the page's thread."""
        methods = {LOOKS[key].label: {"method": key} for key in self.methods}
        design = methods, self.repeats, self.vary, self.seed
        self.starting = share.submit(Study, model.copied(), *design, share, None)

    def cancel(self) -> None:
        """Stop soon, without waiting."""
        if self.starting:
            self.starting.add_done_callback(_cancel)


def _cancel(started: Future[Study]) -> None:
    if not (started.cancelled() or started.exception()):
        started.result().batch.cancel()


class StudyView:
    """``settings`` and ``stage`` are its two halves."""

    def __init__(self, model: Model, bench: Bench, seat: Seat) -> None:
        self._model, self._bench, self._seat, self._notice = model, bench, seat, ""
        if model.has_latent and "mcmc-mle" in bench.methods:
            bench.methods = ["wang-landau", "double-metropolis"]
        self._kept: Study | None = bench.study  # what is on show, which a refused start leaves be
        self._painted: Any = None
        self._painted_at = 0.0
        self._start = controls.button("Start study", self._run, True)
        self._cancel = controls.button("Cancel", bench.cancel)
        self._download = Download(callback=self._csv, filename="study.csv", label="Download CSV")
        self._tabs = Segments(tabs=True, visible=False, css_classes=["tabs"])
        self._tabs.param.watch(self.refresh, "value")
        self._clock = pn.io.PeriodicCallback(callback=self._tick, period=_TICK_MILLISECONDS)
        self.screen = Screen(self._keep_time)
        buttons = box("buttons", self._start, self._cancel, self._download)
        self.stage = box("stage", box("toolbar", buttons, self._tabs), self.screen)
        self.settings = self._sidebar()

    def begin(self, notice: str) -> None:
        """The notice stays until a study is started."""
        self._notice = notice
        self.refresh()

    def refresh(self, *events: Any) -> None:
        """Paint now."""
        self._painted_at = -math.inf
        self._tick()

    def close(self) -> None:
        """Stop painting. The study itself belongs to the bench."""
        CROWD.leave(self)
        if self._clock.running:
            self._clock.stop()

    def _sidebar(self) -> Box:
        bench, data = self._bench.param, ModelControls(self._model)
        shown, hidden = ([data.main()], []) if data.are_few else ([], [data.main()])
        vary = box("group", controls.select(bench.vary), controls.help_text(bench.vary.doc))
        design = [controls.method_ticks(bench.methods), controls.ladder(bench.repeats), vary]
        return arranged(
            design + shown, lambda: [*hidden, data.rest(), controls.seed_field(bench.seed)]
        )

    def _run(self) -> None:
        self._notice = ""
        if not self._bench.busy:
            try:
                self._bench.start(self._model, self._seat.share)
            except InputError as error:
                self._notice = str(error)
        self.refresh()

    def _csv(self) -> io.BytesIO:
        return io.BytesIO(to_csv(self._kept.runs) if self._kept else b"")

    def _keep_time(self) -> None:
        if self._cancel.disabled:
            self.close()
        elif self.screen.connected and not self._clock.running:
            self._clock.start()

    def _tick(self) -> None:
        bench, busy, board = self._bench, self._bench.busy, None
        study = self._kept = bench.study or self._kept
        count = len(study.batch.outcomes) if study else 0
        names = list(study.problem.all_names) if study and count else [""]
        self._start.disabled, self._cancel.disabled = busy, not busy
        self._download.disabled = not count
        if names != [name for _, name in self._tabs.names]:
            pairs = [(symbol(name), name) for name in names]
            self._tabs.param.update(names=pairs, value=names[0], visible=len(names) > 1)
        CROWD.join(self)
        due = not busy or time.monotonic() - self._painted_at > _FRAMES_A_PAINTING * CROWD.gap()
        if (
            due
            and (wanted := (study, count, self._tabs.value, self._seat.display)) != self._painted
        ):
            self._painted, self._painted_at = wanted, time.monotonic()
            rows = _rows(study, self._tabs.value) if study and count else _welcome()
            board = board_parts(rows, self._seat.display)
        refusal = bench.starting and bench.starting.done() and bench.starting.exception()
        trouble = trouble_box(
            self._notice, str(refusal or ""), study.batch.breakdown if study else ""
        )
        self.screen.paint(_status(bench.study if busy else study, busy), trouble, board)
        self._keep_time()


def _status(study: Study | None, busy: bool) -> str:
    if study is None:
        if busy:
            return status_line("Starting…", "Checking the settings.", 0)
        return status_line("Ready: press Start study", "It takes turns with any other visitors.", 0)
    state = "Running" if busy else "Finished" if study.complete else "Stopped"
    detail = " ".join(study.notices) or (
        "Cancel keeps what has finished." if busy else "The CSV has a row for every run."
    )
    share = len(study.batch.outcomes) / study.batch.total
    return status_line(f"{state}: {study.tally} ({study.problem.kind})", escape(detail), share)


def _welcome() -> list[Row]:
    cards = [Card(*panel) for panel in study_views.placeholders()]
    return [Row(cards[:3]), Row([cards[3], _WELCOME])]


def _rows(study: Study, parameter: str) -> list[Row]:
    cards = [Card(*panel) for panel in study_views.panels(study, parameter)]
    summary = study.summary()
    text = as_text(summary[summary.parameter == parameter]).drop(columns="parameter")
    if len(cards) > 4:  # the ranks take room, and the cost has its plot
        text = text.drop(columns="seconds", errors="ignore")
    rows = [
        table_row(method_key(study.looks[label], escape(label)), cells, "method")
        for label, *cells in text.itertuples(index=False)
    ]
    headings = ["", *(_HEADINGS.get(name, name) for name in text.columns[1:])]
    runs = study.runs
    causes = runs[~runs.converged].drop_duplicates("method")
    body = table(headings, rows) + "".join(
        f"<p><span class=hint>{escape(label)}</span>, first failure: {escape(cause)}</p>"
        for label, cause in zip(causes.method, causes.warning, strict=True)
    )
    caption = "Each figure ± its standard error; the plots' bars reach two of them each way."
    figures = Card(f"Summary for {escape(symbol(parameter))}", caption, body=body, width=2.25)
    if len(cards) > 4:
        shared = replace(cards[3], width=1.3), replace(cards[4], width=0.9), figures
        return [Row(cards[:3]), Row(list(shared))]
    return [Row(cards[:3]), Row([*cards[3:], figures])]
