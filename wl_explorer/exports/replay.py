"""A run's overview as one HTML file, which plays with no server and no network."""

import base64
import gzip
from collections.abc import Iterator
from pathlib import Path
from string import Template

from wl_explorer.core.one_core import one_core
from wl_explorer.core.turns import give_way
from wl_explorer.families.registry import family_for
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.methods.wang_landau.tempo import Tempo
from wl_explorer.plots.board import trouble_box
from wl_explorer.plots.chart import bokeh_script
from wl_explorer.plots.frames import PAINTER, STYLES, Parts, board_parts, changes, text_parts
from wl_explorer.plots.palette import Display
from wl_explorer.plots.story.narration import status
from wl_explorer.plots.story.overview import overview
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.reference import reference_now

LARGEST_REPLAY = 5_500_000  # bytes. A run with large pictures gets fewer frames.
_SECONDS = 1 / 12  # between frames
_STATIC = Path(__file__).with_name("static")


@one_core()
def replay_html(sampler: WangLandau) -> bytes:
    """Run a new sampler to its verdict, at the page's pace, and give the file that shows it."""
    subject = family_for(sampler.model).subject
    fields = {
        "title": f"Wang–Landau on {subject}: a replay",
        "styles": "".join(STYLES.values()),
        "bokeh": bokeh_script(),
        "script": PAINTER + (_STATIC / "replay.js").read_text("utf-8"),
    }
    page = Template((_STATIC / "replay.html").read_text("utf-8"))
    room = LARGEST_REPLAY - len(page.substitute(fields, recording="").encode())
    frames, seconds = list(_frames(sampler)), _SECONDS
    while len(recording := _recording(frames, seconds)) > room and len(frames) > 2:
        frames, seconds = [*frames[:-1:2], frames[-1]], 2 * seconds
    return page.substitute(fields, recording=recording).encode()


def _frames(sampler: WangLandau) -> Iterator[Parts]:
    tempo, snapshot, last = Tempo(), sampler.snapshot(), Parts()
    context = Context(reference_now(snapshot.problem, snapshot.particles))
    while True:
        ended = snapshot.converged is not None
        line = status(snapshot, "" if snapshot.iteration or ended else "Ready: press Play")
        parts = board_parts(overview(snapshot, context), Display())
        parts |= text_parts(status=line, trouble=trouble_box(*snapshot.trouble * ended))
        last = {k: last[k] if last.get(k) == v else v for k, v in parts.items()}  # to share memory
        yield last
        if ended:
            return
        tempo.play(sampler, _SECONDS, lambda: bool(give_way()))  # type: ignore[func-returns-value]
        snapshot = sampler.snapshot()


def _recording(frames: list[Parts], seconds: float) -> str:
    """Base64 also keeps whatever a user's names hold from ending the script that it stands in."""
    steps = ",".join(map(changes, frames, [{}, *frames]))
    text = f'{{"seconds": {seconds}, "changes": [{steps}]}}'
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
