"""The line that says what is happening now, and the box that says what went wrong."""

from html import escape

from wl_explorer.engine import Engine
from wl_explorer.methods.stopwatch import compiling
from wl_explorer.methods.wang_landau.snapshot import Snapshot


def status_line(engine: Engine, snapshot: Snapshot | None) -> str:
    """A headline, a progress bar and a line of detail, as HTML."""
    fraction = snapshot.progress.fraction if snapshot and not engine.outdated else 0.0
    headline, detail = _words(engine, snapshot)
    bad = engine.error or (snapshot and snapshot.converged is False)
    return (
        f"<div class=status role=status aria-live=off>{escape(headline)}</div>"
        f'<div class="bar {"bad" if bad else ""}"><div style="width: {fraction:.0%}"></div></div>'
        f"<p>{detail}</p>"
    )


def _words(engine: Engine, snapshot: Snapshot | None) -> tuple[str, str]:
    if engine.error:
        return "Paused by an error", "Change a setting, or press Reset."
    if engine.waited > 1.5 and compiling():
        return "Compiling the sampler…", "This takes about 20 seconds, the first time only."
    if snapshot is None or engine.outdated:
        return "Preparing the run…", "Getting the data ready and placing the particles."

    detail = f"Iteration {snapshot.iteration:,}."
    if snapshot.converged is not None:
        advice = "Move a slider to try another, or press Run for a longer run."
        return snapshot.progress.message, f"{detail} {advice}"
    if snapshot.iteration == 0 and not engine.running:
        return "Ready: press Run", "The sampler first learns Z(θ), and then samples θ."
    if snapshot.trouble:
        detail += f" <span class=hint>{escape(snapshot.trouble[0])}</span>"
    elif engine.speed and not snapshot.sampling and snapshot.iteration > 100 * engine.speed:
        detail += " More iterations a frame will get there sooner."
    state = "" if engine.running else "Pausing… " if engine.pausing else "Paused. "
    return state + snapshot.progress.message, detail


def trouble_box(engine: Engine, snapshot: Snapshot | None, notice: str) -> str:
    """The error, or the causes of a failed verdict, each with its remedy."""
    messages = [notice] if notice else []
    if engine.error:
        messages.append(engine.error)
    elif snapshot and snapshot.converged is False and not engine.outdated:
        messages += snapshot.trouble
    lines = "".join(f"<p>{escape(message)}</p>" for message in messages)
    return f"<div class=trouble role=alert>{lines}</div>" if lines else ""
