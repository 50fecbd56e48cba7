"""Servers on loopback, and a user's actions on the live view."""

import asyncio
import contextlib
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from wl_explorer.families.network.layout import HEIGHT, WIDTH

PATIENCE = 120  # seconds: a first run compiles, perhaps on a busy machine


def awaited(work):
    """Run a coroutine on another thread, since Playwright may have left its loop on this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, work).result()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextlib.contextmanager
def serving(arguments, port, log, **options):
    """Run ``python -m ...`` until the block ends, with its output in the file ``log``."""
    with log.open("w") as output:
        command = [sys.executable, "-m", *arguments]
        process = subprocess.Popen(command, stdout=output, stderr=output, **options)
    try:
        deadline = time.monotonic() + PATIENCE
        while True:
            assert process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
                break
            time.sleep(0.05)
        yield process
    finally:
        process.terminate()
        try:
            process.wait(15)
        except subprocess.TimeoutExpired:
            process.kill()


def visit(page, url):
    page.goto(url)
    view = LiveView(page)
    view.expect_status("Ready")
    view.until(view.plot_boxes)
    return view


class LiveView:
    """The view, in a served page or in a notebook's output."""

    def __init__(self, page):
        self.page = page

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def nudge(self, slider, key="ArrowRight"):
        self.page.get_by_role("slider", name=slider, exact=True).press(key)

    def choose(self, field, option):
        self.page.get_by_role("combobox", name=field).select_option(label=option)

    def reading(self, slider):
        return self.page.get_by_role("slider", name=slider, exact=True).get_attribute(
            "aria-valuetext"
        )

    def upload(self, path, answer, picker=0):
        self.page.locator("input[type=file]").nth(picker).set_input_files(path)
        expect(self.page.get_by_role("dialog").get_by_text(answer)).to_be_visible(
            timeout=PATIENCE * 1000
        )

    def download(self, label, folder):
        with self.page.expect_download(timeout=PATIENCE * 1000) as started:
            self.page.get_by_role("button", name=label).click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def expect_status(self, words):
        expect(self.page.locator("div.status b")).to_contain_text(words, timeout=PATIENCE * 1000)

    def plotted(self, layer):
        """The data of each plot's layer of this style, as the browser holds them."""
        return self.page.evaluate(
            """(name) => Bokeh.documents.flatMap((doc) => [...doc.all_models])
                .filter((model) => model.name === name)
                .map((source) => Object.fromEntries(Object.entries(source.data).map(
                    ([key, column]) => [key, Array.from(key === "image" ? column[0] ?? [] : column)]
                )))""",
            layer,
        )

    def plot_boxes(self):
        """Where the plots are that have room enough to be read."""
        boxes = self.page.locator(".bk-Canvas").evaluate_all(
            "(canvases) => canvases.map((canvas) => canvas.getBoundingClientRect().toJSON())"
        )
        return [box for box in boxes if box["height"] > 100 and box["width"] > 150]

    def point_at(self, nodes, k):
        """Put the pointer on a node of the first plot."""
        box, across, up = self.plot_boxes()[0], nodes["x"][k] / WIDTH, nodes["y"][k] / HEIGHT
        self.page.mouse.move(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"])

    def iteration(self):
        count = self.page.locator("div.status > span").text_content()
        return int(count.removeprefix("Iteration ").replace(",", "") or 0)

    def misfits(self, width):
        """The buttons, sliders, plots and tables that stick out sideways, or are covered."""
        return self.page.locator("button, input, select, .plot, table").evaluate_all(
            """(elements, width) => elements.filter((element) => {
                if (!element.checkVisibility()) return false
                element.scrollIntoView({block: "center", inline: "nearest"})
                const {left, right, x, y, width: w, height: h} = element.getBoundingClientRect()
                const top = element.getRootNode().elementFromPoint(x + w / 2, y + h / 2)
                const covered = !element.disabled && !element.contains(top)
                return left < 0 || right > width + 0.5 || covered || scrollX > 0
            }).map((element) => element.outerHTML.slice(0, 100))""",
            width,
        )

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, self.page.locator("div.status").inner_text()
            self.page.wait_for_timeout(100)

    def check_the_four_widgets(self, true_theta="True θ", data="picture"):
        """Run, see Pause hold, and move h, d, γ₀ and the true θ."""
        self.expect_status("Ready")
        self.until(lambda: len(self.plot_boxes()) >= 5)
        observed = self.plotted(data)[0]
        for _ in range(3):  # to 100 a frame, so that the run does not end first
            self.nudge("Iterations a frame")
        self.press("Run")
        self.until(lambda: self.iteration() > 300)
        first = self.plotted("particles")
        self.until(lambda: self.plotted("particles") != first)

        self.press("Pause")
        self.expect_status("Paused")
        self.page.wait_for_timeout(1500)  # for the right answers, which come in the background
        held = self.iteration(), self.plotted("estimate"), self.plotted(data)
        self.page.wait_for_timeout(1000)
        assert (self.iteration(), self.plotted("estimate"), self.plotted(data)) == held

        assert self.reading("h") == "auto"
        self.nudge("h", "End")  # re-estimates Z from the same samples
        self.until(lambda: self.plotted("estimate") != held[1])
        assert (self.iteration(), self.plotted(data)) == (held[0], held[2])

        for slider in "d", "γ₀":  # each restarts the run, on the same data
            self.nudge(slider)
            self.expect_status("Ready")
            assert self.plotted(data)[0] == observed
            self.press("Step")
            self.until(lambda: self.iteration() == 100)
        assert len(self.plotted("particles")[0]["x"]) > len(first[0]["x"])

        self.press("Run")
        self.nudge(true_theta, "PageDown")  # draws new data, and the run goes on
        self.until(lambda: self.plotted(data)[0] != observed)
        started = self.iteration()
        self.until(lambda: self.iteration() > started)
        self.press("Reset")
        self.expect_status("Ready")
