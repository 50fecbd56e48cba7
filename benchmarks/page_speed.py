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

_FRAMES = """() => Math.max(...[...Bokeh.documents[0].all_models].map((m) => m.sent ?? 0))"""
# From the user's key or click until a layer's data, or the status line, has changed and is painted.
_WATCH = """([layer, words]) => {
  const source = layer && [...Bokeh.documents[0].all_models].find((model) => model.name === layer)
  const status = [...Bokeh.documents[0].all_models].find((m) => m.html?.includes("class=status"))
  const read = () => source ? String(source.data.image?.[0] ?? source.data.y ?? source.data.x0) : ""
  window.latency = new Promise((resolve) => {
    setTimeout(() => resolve(Infinity), 10000)
    const begin = (event) => {
      const before = read()
      const look = () => (source ? read() !== before : status.html.includes(words))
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
        command, start = (
            ["wl_explorer", "serve", "--no-browser", "--port", str(port)],
            time.monotonic(),
        )
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
        with serving(command, port, cache.parent / "log", env=environment) as process:
            yield LiveView(tab), f"http://localhost:{port}/", psutil.Process(process.pid), start


def _await(view: LiveView, words: str) -> float:
    """The moment at which the status line says this."""
    view.page.evaluate(
        """(words) => new Promise((resolve) => {
          const said = () => [...(window.Bokeh?.documents[0]?.all_models ?? [])]
            .some((m) => m.html?.includes("class=status") && m.html.includes(words) )
          const look = () => said() ? resolve() : setTimeout(look, 20)
          setTimeout(resolve, 60000)
          look()
        })""",
        words,
    )
    view.expect_status(words)
    return time.monotonic()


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
                yield Row(work, ready, "s", 20 if first else 5, None, note)
                if first:  # compile the rest
                    for example in "image", "network":
                        _open(view, f"{url}?example={example}", "End").press("Run")
                        _await(view, "Converged")
                    continue
                for example in "ising", "image", "network":
                    yield from _frames(view, f"{url}?example={example}", example, server)
                yield from _latencies(_open(view, url, "Home"))
                yield from _rates(view, url)


def _open(view: LiveView, url: str, speed: str) -> LiveView:
    view.page.goto(url)
    _await(view, "Ready")
    view.nudge("Iterations a frame", speed)
    view.page.wait_for_timeout(2000)  # for the exact answers
    return view


def _frames(view: LiveView, url: str, example: str, server: psutil.Process) -> Iterator[Row]:
    """With every plot full, and ten iterations a frame, so that sampling costs next to nothing."""
    _open(view, url, "End").press("Run")
    _await(view, "Converged")
    view.nudge("Iterations a frame", "Home")
    view.nudge("Iterations a frame")
    view.press("Run")
    view.page.wait_for_timeout(1000)
    readings, before = [], m()
    for pause in 6000, 0:
        readings.append(
            (view.page.evaluate(_FRAMES), sum(server.cpu_times()[:2]), time.monotonic())
        )
        view.page.wait_for_timeout(pause)
    frames, cpu, seconds = (last - first for first, last in zip(*readings, strict=True))
    each, yardstick = cpu / frames, (before + m()) / 2  # like the frames, beside a busy browser
    view.press("Pause")
    _await(view, "Paused")
    yield Row(f"Server CPU a frame, {example}", each / yardstick, "M", 600, 250, duration(each))
    yield Row(f"Frames a second, {example}", frames / seconds, "", 8, more_is_better=True)


def _latencies(view: LiveView) -> Iterator[Row]:
    def timed(act: Callable[[], Any], layer: str = "", words: str = "") -> float:
        view.page.wait_for_timeout(700)
        view.page.evaluate(_WATCH, [layer, words])
        act()
        return view.page.evaluate("window.latency")

    def row(work: str, times: list[float]) -> Row:
        return Row(
            work,
            statistics.median(times),
            "ms",
            300,
            None,
            f"Worst of {len(times)}: {max(times):.0f} ms",
        )

    view.nudge("Iterations a frame", "End")
    view.press("Run")
    _await(view, "Converged")
    view.press("Pause")
    yield row("h to a new curve", [timed(lambda: view.nudge("h"), "estimate") for _ in range(7)])
    yield row(
        "True θ to new data", [timed(lambda: view.nudge("True θ"), "picture") for _ in range(7)]
    )
    view.press("More settings")
    view.choose("Preset", "paper")
    pauses = []
    for _ in range(7):
        view.press("Run")
        pauses.append(timed(lambda: view.press("Pause"), words="Paused"))
        view.press("Reset")
        _await(view, "Ready")
    yield row("Pause to stillness, flat out", pauses)


def _rates(view: LiveView, url: str) -> Iterator[Row]:
    """The same run, by the clock on the wall, with the page and without it."""
    for example, model, preset in (
        ("ising", wl.Ising(), "paper"),
        ("network", wl.Network(), "tuned"),
    ):
        shares = []
        for _ in range(3):
            _open(view, f"{url}?example={example}", "End")
            if preset == "paper":
                view.press("More settings")
                view.choose("Preset", preset)
                view.page.wait_for_timeout(2000)
            sampler = wl.WangLandau(model, preset=preset, estimator="kernel")
            sampler.step(1)  # the page, too, has run its pilot by now
            start = time.monotonic()
            sampler.run()
            alone = time.monotonic() - start
            view.press("Run")
            start = time.monotonic()
            shares.append(100 * alone / (_await(view, "onverged") - start))
        work = f"Sampling rate with the page, {example}, `{preset}`"
        yield Row(work, statistics.median(shares), "%", 70, 90, f"{alone:.1f} s without it", True)
