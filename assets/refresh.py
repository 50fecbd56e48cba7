"""Retake the pictures of the README and the manual. It needs the test extra, and Chromium.

python assets/refresh.py
"""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

import wl_explorer as wl

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "tests"))
from browsing import LiveView, free_port, serving, visit  # noqa: E402

_EVERY = 3  # of the replay's frames


def picture(page: Page, selector: str = "body") -> Image.Image:
    return Image.open(io.BytesIO(page.locator(selector).screenshot())).convert("RGB")


def animation(page: Page, folder: Path) -> None:
    wl.replay(wl.Ising(rows=32, cols=32), folder / "run.html")
    page.set_viewport_size({"width": 1060, "height": 640})
    page.goto((folder / "run.html").as_uri())
    LiveView(page).expect_status("Ready")
    bar, frames = page.get_by_role("slider"), []
    last = int(bar.get_attribute("max") or 0)
    for position in [*range(12, last, _EVERY), last]:
        bar.fill(str(position))
        page.wait_for_timeout(150)
        frames.append(picture(page, ".screen"))
    sample = Image.new("RGB", (frames[0].width, len(frames[::4]) * frames[0].height))
    for k, frame in enumerate(frames[::4]):
        sample.paste(frame, (0, k * frame.height))
    palette = sample.quantize(64, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [200] * len(rest) + [2500]
    first.save(HERE / "run.gif", save_all=True, append_images=rest, duration=durations, loop=0)


def screenshots(page: Page, folder: Path) -> None:
    port = free_port()
    page.set_viewport_size({"width": 1366, "height": 768})
    with serving(f"wl_explorer serve --no-browser --port {port}".split(), port, folder / "log"):
        view = visit(page, f"http://localhost:{port}/")
        view.press("Run")
        view.expect_status("Converged")
        page.wait_for_timeout(1000)
        picture(page).save(HERE / "screenshot.png", optimize=True)
        page.goto(f"http://localhost:{port}/?experiment=bad-start")
        view.expect_status("Finished")
        page.wait_for_timeout(2000)
        picture(page).save(HERE / "comparison.png", optimize=True)


if __name__ == "__main__":
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as name:
        flags = ["--disable-background-networking", "--disable-gpu"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        for take in animation, screenshots:
            take(browser.new_page(), Path(name))
