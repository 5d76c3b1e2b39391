"""The system's Chromium, driven by Playwright. Run as a script, it remakes docs/report.png."""

import os
import shutil
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[3]
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def find():
    names = [os.environ.get("SEMRULES_BROWSER"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


@contextmanager
def launched():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find(), args=_QUIET)
        yield browser
        browser.close()


def place(page, minutes, y, length=1440, plot=".picture:visible"):
    """The point on the screen for a time in the view, `y` pixels down a plot."""
    picture = page.locator(plot).first
    picture.scroll_into_view_if_needed()
    box = picture.bounding_box()
    return box["x"] + 70 + (box["width"] - 92) * minutes / length, box["y"] + y


def remake_picture():
    from semrules._cli import main

    with tempfile.TemporaryDirectory() as folder, launched() as browser:
        out = Path(folder, "report.html")
        if status := main(["report", str(ROOT / "fixtures/market-day"), "--day", "2024-01-15", "--out", str(out)]):
            sys.exit(status)
        page = browser.new_page(viewport={"width": 1200, "height": 720})
        page.goto(f"{out.as_uri()}#unit=GU_TRIP")
        page.mouse.move(*place(page, 14 * 60 + 50.5, 150))
        page.screenshot(path=ROOT / "docs/report.png")


if __name__ == "__main__":
    remake_picture()
