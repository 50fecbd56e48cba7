"""The live view of the Wang–Landau sampler on one model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from wl_explorer.app.seat import Seat
from wl_explorer.app.views.editor import Editor
from wl_explorer.app.views.evidence_tab import EvidenceTab
from wl_explorer.app.views.live import LiveView
from wl_explorer.app.views.tabs import tabs_for
from wl_explorer.app.widgets.base import LiveButton
from wl_explorer.app.widgets.sidebar import settings_panel
from wl_explorer.families.model import Model
from wl_explorer.families.registry import family_for, family_of
from wl_explorer.live.engine import AUTO
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.methods.wang_landau.verdict import too_many_dimensions
from wl_explorer.plots.board import Row, status_line, trouble_box
from wl_explorer.plots.story.narration import status
from wl_explorer.plots.story.overview import overview
from wl_explorer.plots.story.pinned import Context, Pinned


class Explorer(LiveView):
    """With ``resize``, the choice of how to start also sets a simulated lattice's size.

    ``reopen`` puts another model's view in the place of this one.
    """

    def __init__(
        self,
        sampler: WangLandau,
        seat: Seat,
        resize: bool = False,
        reopen: Callable[[Model], Any] | None = None,
    ) -> None:
        self._pinned: Pinned | None = None
        self._context: Context | None = None  # of the latest frame
        self._pin = LiveButton(label="Pin", disabled=True)
        self._pin.param.watch(lambda _: self._toggle_pin(), "pressed")
        self.evidence, tabs = EvidenceTab(seat.share), tabs_for(sampler.model)
        if family_for(sampler.model).has_variants:
            tabs["Evidence"] = self.evidence.rows
        super().__init__(sampler, tabs, seat, self._pin)
        self.editor = Editor(self.engine, reopen)
        self.settings = settings_panel(sampler, resize)
        self.evidence.param.watch(self.refresh, "models")
        self.tabs.param.watch(self._offer_form, "value")

    def close(self) -> None:
        super().close()
        self.editor.close()
        self.evidence.close()

    def _offer_form(self, event: Any) -> None:
        self._form.objects = [self.evidence.form()] if event.new == "evidence" else []

    def _used(self, message: dict[str, Any]) -> None:
        if self._closed or self._snapshot is None:
            return
        name, _, subject = str(message.get("action")).partition(" ")
        if "stroke" in message:
            self.editor.draw(message["stroke"], self._snapshot.problem)
        elif name == "remove":
            self.evidence.remove(subject)
        elif name == "learn":
            self.engine.reset()
            self.engine.start()
        else:
            self.editor.press(name)

    def _step(self) -> None:
        """One iteration on the tab that explains one. At the automatic pace, a quarter more."""
        more = self._snapshot.iteration // 4 if self._snapshot else 0
        usual = max(more, 1) if self.engine.speed == AUTO else None
        self.engine.step(1 if self.tabs.value == "four-steps" else usual)

    def _toggle_pin(self) -> None:
        """Pin the finished run on show. If it is pinned already, or none is finished, unpin."""
        log_z = self._context and self._context.reference.log_z
        self._pinned = Pinned(self._snapshot, log_z) if self._can_pin() else None
        self.refresh()

    def _can_pin(self) -> bool:
        return not self._pinned and self.engine.finished and not self.engine.outdated

    def _known(self, snapshot: Snapshot) -> Context:
        known = self._references.for_run(snapshot, maps=self.tabs.value == "pairs")
        self._context = Context(known, self._pinned)
        return self._context

    def _rows(self, snapshot: Snapshot) -> list[Row]:
        problem, weighing = snapshot.problem, self.tabs.value == "evidence"
        if weighing:
            rows = self.evidence.rows(snapshot, None)
            self._references.awaited = self.evidence.awaited
        elif too_many_dimensions(problem):  # nothing runs, so the other tabs would be empty
            rows = overview(snapshot, self._known(snapshot))
        else:
            rows = super()._rows(snapshot)
        return [
            replace(row, cards=[self.editor.dress(card, problem) for card in row.cards])
            for row in rows
        ]

    def _words(self) -> tuple[str, str]:
        engine, snapshot = self.engine, self._snapshot
        pin = "Unpin" if self._pinned else "Pin", not (self._pinned or self._can_pin())
        if pin != (self._pin.label, self._pin.disabled):
            self._pin.param.update(label=pin[0], disabled=pin[1])
        failed = snapshot and snapshot.converged is False and not engine.outdated
        messages = [engine.error] if engine.error else snapshot.trouble if failed else []
        line = self._held_up(snapshot is None or engine.outdated) or self._status(snapshot)
        kept = ()
        if self.tabs.value == "evidence" and not engine.error:  # the run is not on show
            messages = []
        elif failed and snapshot.kept_z and not engine.error:  # learning again is the remedy
            kept, messages = snapshot.trouble, []
        bar = self.editor.bar(snapshot.problem, kept) if snapshot else ""
        return line, bar + trouble_box(self._notice, *messages)

    def _status(self, snapshot: Snapshot) -> str:
        if self.tabs.value == "evidence":
            return self.evidence.status()
        if too_many_dimensions(problem := snapshot.problem):
            detail = "The exact answer is below." * problem.integrable
            detail = detail or "Compare methods has others that can fit this model."
            return status_line("Too many parameters for Wang–Landau", detail, 0, True)
        if self.tabs.value == "goodness-of-fit" and self.engine.waited > 0.5 and snapshot.sampling:
            return status_line("Simulating from the fit…", "Large data take some seconds.", 1)
        if snapshot.converged is not None:
            return status(snapshot, advice="" if self.editor.active else _next_move(snapshot))
        if self._unstarted:
            return status(snapshot, "Ready: press Run")
        return status(snapshot, prefix=self._paused)


def _next_move(snapshot: Snapshot) -> str:
    problem = snapshot.problem
    if not snapshot.converged or snapshot.kept_z:
        return ""
    if not family_of(problem).edit_help(problem):
        return "Move a slider, or press Run for a longer run."
    if snapshot.settings.particles == "pilot":
        return "Now press Edit and change the data: Z will be kept."
    move = "move the true θ, or " * (problem.names[0] in problem.truth)
    return f"Now {move}edit the data: Z will be kept."
