"""The status line of a Wang–Landau run: what is happening now, and why."""

from html import escape

from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.plots.board import status_line

_KEPT = "Z does not depend on the data, so it was kept"


def status(snapshot: Snapshot, headline: str = "", prefix: str = "", advice: str = "") -> str:
    """The headline is the run's own unless one is given. The advice follows the sentence."""
    headline = headline or prefix + snapshot.progress.message
    bad, count = snapshot.converged is False, f"Iteration {snapshot.iteration:,}"
    detail = f"{_sentence(snapshot)} {advice}"
    return status_line(headline, detail, _share_done(snapshot), bad, count)


def _share_done(snapshot: Snapshot) -> float:
    """From nothing, the first climb takes about a third of the time on screen."""
    done = snapshot.progress.fraction
    if snapshot.settings.start != "zero" or done == 1:
        return done
    return (snapshot.visits > 0).mean() / 3 if snapshot.climbing else (1 + 2 * done) / 3


def _sentence(snapshot: Snapshot) -> str:
    if snapshot.converged is False:
        return (
            f"{_KEPT}, but the answer is not to be trusted."
            if snapshot.kept_z
            else "The answer is not to be trusted."
        )
    if snapshot.kept_z:
        return (
            f"{_KEPT}: only θ is sampled again."
            if snapshot.sampling and snapshot.progress.fraction >= 0.5
            else f"{_KEPT}, and its learning goes on."
        )
    if snapshot.converged:
        return "Z(θ) was learnt, and the draws of θ are from its posterior."
    if snapshot.sampling and snapshot.progress.fraction < 0.5:
        return "The walker gathers samples, and all of them are pooled into the estimate of Z."
    if snapshot.sampling:
        return "Z is learnt. A Metropolis chain now draws θ, with the estimate in place of Z."
    if not snapshot.iteration:
        need = "The posterior of θ needs Z(θ), a sum over every possible data set."
        if snapshot.climbing:
            return f"{need} A walker will learn it from nothing: its guess, c, starts flat."
        return f"{need} A pilot run has already guessed it, and a walker will refine that."
    if snapshot.just_flat:
        return "<em>Flat:</em> every particle had its share. γ halves, and the count starts again."
    if snapshot.trouble:
        return f"<span class=hint>{escape(snapshot.trouble[0])}</span>"
    if snapshot.climbing and not snapshot.visits.all():
        return "Wherever the walker stays, c rises and pushes it on. So the dots climb to log Z."
    if len(snapshot.stage_starts) == 1:
        return "When c is log Z, the walker visits every particle equally. Watch the bars level."
    return "With each smaller γ the dots jitter less, and the error in log Z shrinks."
