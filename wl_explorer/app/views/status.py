"""The line that says what is happening now, and the box that says what went wrong."""

from html import escape

from wl_explorer.live.engine import Engine
from wl_explorer.methods.stopwatch import compiling
from wl_explorer.methods.wang_landau.snapshot import Snapshot


def status_line(headline: str, detail: str, fraction: float, bad: bool = False) -> str:
    """A headline, a progress bar and a line of detail, as HTML. The detail is HTML already."""
    return (
        f"<div class=status role=status aria-live=off>{escape(headline)}</div>"
        f'<div class="bar {"bad" if bad else ""}"><div style="width: {fraction:.0%}"></div></div>'
        f"<p>{detail}</p>"
    )


def held_up(engine: Engine, preparing: bool) -> str | None:
    """The status line of an engine that has nothing to show, if that is so."""
    if engine.error:
        return status_line("Paused by an error", "Change a setting, or press Reset.", 0, True)
    if engine.waited > 1.5 and compiling():
        detail = "This takes about 20 seconds, the first time only."
        return status_line("Compiling the sampler…", detail, 0)
    if preparing:
        detail = "Getting the data ready and placing the particles."
        return status_line("Preparing the run…", detail, 0)
    return None


def unstarted(engine: Engine, iteration: int) -> bool:
    """Whether the run is at its beginning, with no chunk on its way."""
    return not (iteration or engine.running or engine.pausing)


def paused(engine: Engine) -> str:
    """What to put before a headline."""
    return "" if engine.running else "Pausing… " if engine.pausing else "Paused. "


def explorer_status(engine: Engine, snapshot: Snapshot | None) -> str:
    """The status line of a Wang–Landau run."""
    line = held_up(engine, snapshot is None or engine.outdated)
    if line or snapshot is None:
        return line or ""
    bad = snapshot.converged is False
    return status_line(*_words(engine, snapshot), snapshot.progress.fraction, bad)


def _words(engine: Engine, snapshot: Snapshot) -> tuple[str, str]:
    detail = f"Iteration {snapshot.iteration:,}."
    if snapshot.converged is not None:
        advice = "Move a slider, or press Run for a longer run."
        return snapshot.progress.message, f"{detail} {advice}"
    if unstarted(engine, snapshot.iteration):
        return "Ready: press Run", "The sampler first learns Z(θ), and then samples θ."
    if snapshot.trouble:
        detail += f" <span class=hint>{escape(snapshot.trouble[0])}</span>"
    elif engine.speed and not snapshot.sampling and snapshot.iteration > 100 * engine.speed:
        detail += " More iterations a frame will get there sooner."
    return paused(engine) + snapshot.progress.message, detail


def trouble_box(*messages: str) -> str:
    """A box of the messages that are not empty, or nothing."""
    lines = "".join(f"<p>{escape(message)}</p>" for message in messages if message)
    return f"<div class=trouble role=alert>{lines}</div>" if lines else ""
