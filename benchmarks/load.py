"""A class on one server, on loopback: one real browser, and protocol clients for the rest.

Visitors join at an even rate and run the three examples. Each pauses every 5 to 15 seconds, and
starts again after a verdict. One in ten compares methods, and one in fifteen runs a study.
"""

import argparse
import asyncio
import os
import random
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from load_client import Client
from playwright.async_api import async_playwright

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from browsing import free_port, serving

_EXAMPLES = "ising", "image", "network"
_PATIENCE = 60  # seconds, after which a visitor gives up and that counts as an error
_LEAVING = 45  # seconds for the server to discard the closed pages and collect their memory
_NEAR = 1.25  # of the starting memory
_ENDED = re.compile("Converged|Not converged|Finished")


class Browser:
    """A tab in Chromium, with the interface of a Client."""

    def __init__(self, url: str, page: Any) -> None:
        self.url, self._page = url, page
        self.headline = self.status = ""
        self.frames = 0
        self.errors: list[str] = []
        self._tasks: list[asyncio.Task[None]] = []
        page.on("pageerror", lambda error: self.errors.append(str(error)))

    async def open(self) -> None:
        await self._page.expose_function("report", self._report)
        await self._page.goto(self.url, timeout=_PATIENCE * 1000)
        await self._page.locator(".bk-Canvas").first.wait_for(timeout=_PATIENCE * 1000)
        await self._page.locator("div.status").evaluate(
            """(line) => {
              const box = line.parentNode
              const tell = () => report(box.querySelector(".status b").textContent, box.innerHTML)
              new MutationObserver(tell).observe(box, {childList: true})
              tell()
            }""",
            timeout=_PATIENCE * 1000,
        )

    def close(self) -> None:
        self._tasks.append(asyncio.create_task(self._page.close()))

    def press(self, label: str) -> None:
        button = self._page.get_by_role("button", name=label, exact=True)
        self._tasks.append(asyncio.create_task(button.dispatch_event("click")))

    async def until(self, condition: Callable[[], Any], seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while not condition() and time.monotonic() < deadline:
            await asyncio.sleep(0.01)
        return bool(condition())

    def _report(self, headline: str, status: str) -> None:
        self.headline, self.status, self.frames = headline, status, self.frames + 1


@dataclass
class Visitor:
    """What one visitor does, and what they saw."""

    tab: Client | Browser
    rng: random.Random
    joining: float = np.inf  # seconds from asking for the page to its first plots
    pauses: list[float] = field(default_factory=list)
    spells: list[bool] = field(default_factory=list)  # of running: whether each got further
    running: float = 0.0  # seconds
    frames: int = 0

    async def attend(self, delay: float, end: float) -> None:
        await asyncio.sleep(delay)
        tab, began = self.tab, time.monotonic()
        try:
            await tab.open()
            await self._expect(lambda: tab.frames and not self._says("Preparing|Compiling"))
            self.joining = time.monotonic() - began
            await (self._study(end) if "view=study" in tab.url else self._explore(end))
        except Exception as error:
            tab.errors.append(f"{tab.url}: {error!r} at “{tab.headline}”")
        tab.close()

    async def _explore(self, end: float) -> None:
        tab = self.tab
        while time.monotonic() < end:
            if _ENDED.match(tab.headline):
                tab.press("Reset")
                await self._expect(lambda: self._says("Ready"))
            before, began, frames = self._progress(), time.monotonic(), tab.frames
            tab.press("Run")
            await self._expect(lambda: not self._says("Paused\\.|Ready"))
            ended = await tab.until(lambda: _ENDED.match(tab.headline), self.rng.uniform(5, 15))
            self.running += time.monotonic() - began
            self.frames += tab.frames - frames
            if not ended:
                began = time.monotonic()
                tab.press("Pause")
                await self._expect(
                    lambda: self._says("Paused\\.|Ready") or _ENDED.match(tab.headline)
                )
                self.pauses.append(time.monotonic() - began)
            self.spells.append(self._progress() != before)
            if not self.spells[-1]:
                print(f"No progress: {tab.url} at “{tab.headline}”", file=sys.stderr)
            await asyncio.sleep(self.rng.uniform(0.5, 1.5))

    async def _study(self, end: float) -> None:
        self.tab.press("Start study")
        await asyncio.sleep(end - time.monotonic())
        self.spells.append(self._says("(Running|Finished): [1-9]"))

    def _progress(self) -> str:
        """The status line without the words that only say whether it is running."""
        return re.sub("Paused\\. |Pausing… ", "", self.tab.status)

    def _says(self, pattern: str) -> bool:
        return bool(re.match(pattern, self.tab.headline))

    async def _expect(self, condition: Callable[[], Any]) -> None:
        if not await self.tab.until(condition, _PATIENCE):
            raise TimeoutError("no answer")


def _link(url: str, number: int) -> str:
    view = "compare" if number % 10 == 4 else "study" if number % 15 == 7 else "explore"
    return f"{url}?example={_EXAMPLES[number % 3]}&view={view}"


def _megabytes(server: psutil.Process) -> float:
    return sum(p.memory_info().rss for p in [server, *server.children(recursive=True)]) / 1e6


async def _warm_up(url: str) -> None:
    """Load each example's compiled code, so that the starting memory includes it."""
    for number in 0, 1, 2, 4:
        tab = Client(_link(url, number))
        await tab.open()
        await tab.until(lambda tab=tab: tab.frames, 120)
        tab.press("Run")
        await tab.until(lambda tab=tab: tab.frames > 5 or _ENDED.match(tab.headline), 120)
        tab.close()


async def _hold_class(url: str, server: psutil.Process, options: argparse.Namespace) -> bool:
    cold = _megabytes(server)
    await _warm_up(url)
    await asyncio.sleep(options.leave)
    memory = [_megabytes(server)]
    async with async_playwright() as playwright:
        path = os.environ.get("CHROMIUM") or shutil.which("chromium")
        flags = ["--disable-background-networking", "--disable-gpu"]
        browser = await playwright.chromium.launch(executable_path=path, args=flags)
        page = await browser.new_page(viewport={"width": 1366, "height": 768})
        tabs: list[Client | Browser] = [Browser(_link(url, 0), page)]
        tabs += [Client(_link(url, number)) for number in range(1, options.visitors)]
        visitors = [Visitor(tab, random.Random(number)) for number, tab in enumerate(tabs)]
        began, cpu = time.monotonic(), sum(server.cpu_times()[:2])
        end, spacing = began + options.join + options.seconds, options.join / len(tabs)
        lesson = asyncio.gather(*(v.attend(k * spacing, end) for k, v in enumerate(visitors)))
        while not lesson.done():
            memory.append(_megabytes(server))
            await asyncio.sleep(0.5)
        cores = (sum(server.cpu_times()[:2]) - cpu) / (time.monotonic() - began)
        await browser.close()
    await asyncio.sleep(options.leave)
    return _report(visitors, cold, memory, _megabytes(server), cores, options)


def _report(
    visitors: list[Visitor],
    cold: float,
    memory: list[float],
    after: float,
    cores: float,
    options: argparse.Namespace,
) -> bool:
    errors = [error for visitor in visitors for error in visitor.tab.errors]
    errors += re.findall(r"^.*(?:Traceback|Error|ERROR).*$", options.log.read_text(), re.M)
    pauses = np.array([pause for visitor in visitors for pause in visitor.pauses] or [np.inf])
    spells = [spell for visitor in visitors for spell in visitor.spells]
    advancing = sum(bool(visitor.spells) and all(visitor.spells) for visitor in visitors)
    joins = [visitor.joining for visitor in visitors]
    rates = [v.frames / v.running for v in visitors[1:] if v.running] or [0.0]
    wait, rate = (3, 2) if len(visitors) <= 30 else (10, None)  # the targets
    prompt, count, start = np.mean(pauses <= 1), len(visitors), memory[0]
    rows = [
        ("Errors", len(errors), "0", not errors, "In the server's log, the clients or the browser"),
        (
            "Visitors whose run always advanced",
            advancing,
            count,
            advancing == count,
            f"{sum(spells)} of {len(spells)} spells of running",
        ),
        (
            "Pause clicks answered within 1 s",
            f"{prompt:.1%}",
            "95%",
            prompt >= 0.95,
            f"{len(pauses)} clicks; median {np.median(pauses):.2f} s, worst {pauses.max():.2f} s; "
            f"the browser's worst {max(visitors[0].pauses, default=np.inf):.2f} s",
        ),
        ("Peak memory", f"{max(memory):,.0f} MB", "2,000 MB", max(memory) < 2000, "Resident"),
        (
            f"Memory {options.leave:g} s after they leave",
            f"{after:,.0f} MB",
            f"{_NEAR * start:,.0f} MB",
            after <= _NEAR * start,
            f"{start:,.0f} MB at the start, with each example run once; {cold:,.0f} MB before that",
        ),
        (
            "Request to first plots",
            f"{np.median(joins):.1f} s",
            f"{wait} s",
            np.median(joins) <= wait,
            f"The median; worst {max(joins):.1f} s",
        ),
        (
            "Frames a second, each",
            f"{np.median(rates):.2f}",
            rate or "",
            rate and np.median(rates) >= rate,
            f"The median; least {min(rates):.2f}",
        ),
        ("Cores that the server used", f"{cores:.2f}", "", None, f"Of {psutil.cpu_count()}"),
    ]
    print(f"| {count} visitors | Measured | Target | Met | Detail |\n|---|---|---|---|---|")
    for name, value, target, met, detail in rows:
        verdict = "" if met is None else "met" if met else "MISSED"
        print(f"| {name} | {value} | {target} | {verdict} | {detail} |")
    for error in errors[:10]:
        print(error, file=sys.stderr)
    return all(row[3] is None or row[3] for row in rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--join", type=float, default=30, help="seconds in which they arrive")
    parser.add_argument("--seconds", type=float, default=180, help="for which all of them stay")
    parser.add_argument("--leave", type=float, default=_LEAVING, help="seconds to wait afterwards")
    parser.add_argument("--port", type=int, help="default: any that is free")
    options = parser.parse_args()
    port, room = options.port or free_port(), options.visitors + 4  # for the warm-up's pages
    command = f"wl_explorer serve --no-browser --port {port} --max-visitors {room}".split()
    limit = options.join + options.seconds + 2 * options.leave + 300
    with tempfile.TemporaryDirectory() as folder:
        options.log = Path(folder) / "log"
        with serving(command, port, options.log) as process:
            lesson = _hold_class(f"http://127.0.0.1:{port}/", psutil.Process(process.pid), options)
            return 0 if asyncio.run(asyncio.wait_for(lesson, limit)) else 1


if __name__ == "__main__":
    sys.exit(main())
