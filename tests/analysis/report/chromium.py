"""The system's Chromium, driven by Playwright."""

import os
import shutil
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
