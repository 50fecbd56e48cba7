"""The served page in Chromium, on loopback. The browser shares the machine with the server."""

import os
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psutil
from measuring import Row, duration, m
from playwright.sync_api import sync_playwright

import wl_explorer as wl

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from browsing import LiveView, free_port, serving

_EXAMPLES = "ising", "image", "network"
_COUNT_FRAMES = """window.framesSent = 0
  window.WebSocket = class extends WebSocket {
    constructor(...given) {
      super(...given)
      this.addEventListener("message", ({data}) => { framesSent += !!data.includes?.("plot/") })
    }
  }"""
# The moment at which the status line says this and the plots are painted, by the system's clock.
_SAYS = """(slot, words) => new Promise((resolve) => {
  const look = () => slot.textContent.includes(words) && (!words || Bokeh.documents.length > 1)
    ? requestAnimationFrame(() => resolve(Date.now() / 1000)) : setTimeout(look, 5)
  look()
  setTimeout(() => resolve(Infinity), 60000)
})"""
# From the user's key or click until a layer's data, or the status line, has changed and is painted.
_WATCH = """(slot, [layer, plot, words]) => {
  const source = layer
    && Bokeh.documents.map((each) => each.get_model_by_name(layer)).filter(Boolean)[plot]
  const read = () => source ? String(source.data.image?.[0] ?? source.data.y) : ""
  window.latency = new Promise((resolve) => {
    setTimeout(() => resolve(Infinity), 10000)
    const begin = (event) => {
      const before = read()
      const changed = () => source ? read() && read() !== before : slot.textContent.includes(words)
      const look = () => changed()
        ? requestAnimationFrame(() => resolve(performance.now() - event.timeStamp))
        : setTimeout(look, 4)
      look()
    }
    addEventListener(layer ? "keydown" : "click", begin, {once: true, capture: true})
  })
}"""


@contextmanager
def served(cache: Path) -> Iterator[tuple[LiveView, str, psutil.Process, float]]:
    """A browser tab, and a server that was started at the time that comes last."""
    with sync_playwright() as playwright:
        path = os.environ.get("CHROMIUM") or shutil.which("chromium")
        flags = ["--disable-background-networking", "--disable-gpu"]
        browser = playwright.chromium.launch(executable_path=path, args=flags)
        tab, port = browser.new_page(viewport={"width": 1366, "height": 768}), free_port()
        tab.add_init_script(_COUNT_FRAMES)
        command = f"wl_explorer serve --no-browser --port {port}".split()
        environment, start = os.environ | {"NUMBA_CACHE_DIR": str(cache)}, time.time()
        with serving(command, port, cache.parent / "log", env=environment) as process:
            yield LiveView(tab), f"http://localhost:{port}/", psutil.Process(process.pid), start


def _status(view: LiveView) -> Any:
    return view.page.locator("[data-text=status]")


def _await(view: LiveView, words: str) -> float:
    return _status(view).evaluate(_SAYS, words, timeout=120_000)


def _cpu(server: psutil.Process) -> float:
    return sum(server.cpu_times()[:2])


def page() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        cache = Path(folder) / "compiled"
        for first in True, False:
            with served(cache) as (view, url, server, start):
                view.page.goto(url)
                up, ready = _await(view, "") - start, _await(view, "Ready") - start
                view.press("Step")
                stepped = _await(view, "Paused") - start
                note = f"The page is up at {up:.1f} s, and a first step is done at {stepped:.1f} s"
                work = "Command to a usable page, " + ("compiling" if first else "cached")
                yield Row(work, ready, "s", *((20, None) if first else (5, 3)), note)
                for example in _EXAMPLES:  # compile, or load, the rest
                    _finish(_open(view, f"{url}?example={example}"))
                for example in () if first else _EXAMPLES:
                    link = f"{url}?example={example}"
                    yield _new_page(view, link, example, server)
                    yield from _frames(view, link, example, server)
                    yield from _story(_open(view, link), example)
                if not first:
                    yield from _controls(view, url)
                    yield from _rates(view, url)


def _open(view: LiveView, url: str) -> LiveView:
    view.page.goto(url)
    _await(view, "Ready")
    view.page.wait_for_timeout(1500)  # for the right answers
    return view


def _finish(view: LiveView) -> float:
    view.nudge("Iterations a frame", "End")
    view.press("Run")
    start = time.time()
    return _await(view, "onverged") - start


def _new_page(view: LiveView, url: str, example: str, server: psutil.Process) -> Row:
    before, start = m(), _cpu(server)
    for _ in range(5):
        _open(view, url)
    each = (_cpu(server) - start) / 5
    work = f"Server CPU for a new page, {example}"
    return Row(work, 2 * each / (before + m()), "M", 15_000, 7000, duration(each))


def _frames(view: LiveView, url: str, example: str, server: psutil.Process) -> Iterator[Row]:
    """At ten iterations a frame, so that sampling costs next to nothing."""
    _open(view, url)
    for phase in "learning", "every plot full":
        view.page.get_by_role("slider", name="Iterations a frame").fill("2")
        view.press("Run")
        view.page.wait_for_timeout(1000)
        readings, before = [], m()
        for pause in 6000, 0:
            readings.append((view.page.evaluate("framesSent"), _cpu(server), time.monotonic()))
            view.page.wait_for_timeout(pause)
        frames, cpu, seconds = (last - first for first, last in zip(*readings, strict=True))
        each, yardstick = cpu / frames, (before + m()) / 2  # like the frames, beside a busy browser
        note = f"{duration(each)}, at {frames / seconds:.1f} frames a second"
        yield Row(f"Server CPU a frame, {example}, {phase}", each / yardstick, "M", 200, 100, note)
        if phase == "learning":
            _finish(view)


def _timed(
    view: LiveView, act: Callable[[], Any], layer: str = "", plot: int = 0, words: str = ""
) -> float:
    view.page.wait_for_timeout(700)
    _status(view).evaluate(_WATCH, [layer, plot, words])
    act()
    return view.page.evaluate("window.latency")


def _latency(work: str, times: list[float], target: float = 300) -> Row:
    note = f"Worst of {len(times)}: {max(times):,.0f} ms"
    return Row(work, statistics.median(times), "ms", target, None, note)


def _story(view: LiveView, example: str) -> Iterator[Row]:
    view.press("Run")
    start = time.time()
    yield Row(
        f"Run to the verdict at the automatic pace, {example}",
        _await(view, "Converged") - start,
        "s",
    )
    curves, verdicts, slider = [], [], view.page.get_by_role("slider", name="True θ")
    for _ in range(7 * (example != "network")):
        curves.append(_timed(view, lambda: slider.press("ArrowRight"), "estimate", 2))
        start = time.time()
        verdicts.append(curves[-1] + 1000 * (_await(view, "onverged") - start))
    if curves:
        yield _latency(f"True θ to the posterior's new curve, {example}", curves)
        yield _latency(f"True θ to the new verdict, {example}", verdicts, 3000)


def _controls(view: LiveView, url: str) -> Iterator[Row]:
    _finish(_open(view, url))
    view.press("Pause")
    view.page.get_by_role("slider", name="h", exact=True).fill("4")  # less changes no curve
    moves = [_timed(view, lambda: view.nudge("h"), "estimate") for _ in range(7)]
    yield _latency("h to a new curve", moves)
    pauses = []
    _open(view, f"{url}?preset=paper&speed=max")
    for _ in range(7):
        view.press("Run")
        pauses.append(_timed(view, lambda: view.press("Pause"), words="Paused"))
        view.press("Reset")
        _await(view, "Ready")
    yield _latency("Pause to stillness, flat out", pauses)


def _rates(view: LiveView, url: str) -> Iterator[Row]:
    """The same run, by the clock on the wall, with the page and without it."""
    for example, model, preset in (
        ("ising", wl.Ising(), "paper"),
        ("network", wl.Network(), "tuned"),
    ):
        shares = []
        for _ in range(3):
            _open(view, f"{url}?example={example}&preset={preset}&estimator=kernel")
            sampler = wl.WangLandau(model, preset=preset, estimator="kernel")
            sampler.step(1)  # the page, too, has run its pilot by now
            start = time.monotonic()
            sampler.run()
            alone = time.monotonic() - start
            shares.append(100 * alone / _finish(view))
        work = f"Sampling rate with the page, {example}, `{preset}`"
        yield Row(work, statistics.median(shares), "%", 70, 90, f"{alone:.1f} s without it", True)
