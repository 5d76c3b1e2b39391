"""Draw the manual's pictures, from the HTML report of the demo's day. Run this file to refresh them.

It needs Chromium. The plots are the report's own, zoomed in. Only the labels on them are added here.
"""

import runpy
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from semrules._cli import main

ROOT = Path(__file__).parents[2]
CHROMIUM = runpy.run_path(str(ROOT / "tests/analysis/report/chromium.py"))


class Label(NamedTuple):
    """Words that are centred on a time and a level."""

    time: str
    mw: float
    text: str


class Picture(NamedTuple):
    """A span of one unit's plot, without the `hidden` lines and areas."""

    unit: str
    start: str
    end: str
    hidden: tuple[str, ...]
    labels: tuple[Label, ...]


PICTURES = {
    "trajectory.png": Picture(
        "GU_COLD_START",
        "04:30",
        "08:30",
        hidden=("Availability", "Accepted offers", "Accepted bids"),
        labels=(
            Label("04:47", 14, "Block load"),
            Label("05:09", 43, "Loading rate 1"),
            Label("05:45", 50, "Soak"),
            Label("06:33", 62, "Loading rate 2"),
            Label("06:29", 111, "Minimum Stable Generation"),
            Label("07:28", 135, "Ramp up rate"),
            Label("07:27", 190, "Dwell"),
            Label("08:12", 246, "Target"),
        ),
    ),
    "acceptances.png": Picture(
        "GU_MAXIMISE",
        "09:35",
        "10:50",
        hidden=("Availability",),
        labels=(
            Label("09:54", 167, "MWOF of 09:45"),
            Label("10:00", 186, "PMWO"),
            Label("10:01", 183, "of 09:53"),
            Label("10:20", 180, "PISP of 10:00"),
            Label("10:43", 180, "PISP of 10:30"),
        ),
    ),
    "undoing.png": Picture(
        "GU_RAMPS",
        "10:50",
        "12:00",
        hidden=("Availability",),
        labels=(
            Label("10:57", 322, "Offer: PISP of 10:30"),
            Label("11:27", 288, "Bid: MWOF of 11:00"),
            Label("11:45", 235, "Offer that undoes it: MWOF of 11:25"),
        ),
    ),
    "limits.png": Picture(
        "WIND_COAST",
        "00:30",
        "06:15",
        hidden=(),
        labels=(
            Label("02:00", 70, "Local constraint to 60 MW"),
            Label("02:35", 52, "Curtailment"),
            Label("04:03", 37, "Availability is below both"),
            Label("04:48", 56, "Back to the open constraint"),
            Label("05:52", 75, "Released"),
        ),
    ),
}

# The page keeps no handle on its plot, so take one when the plot is next drawn.
ZOOM_AND_LABEL = """([start, end, labels]) => {
  let plot;
  const show = Plot.prototype.show;
  Plot.prototype.show = function (...span) { plot = this; show.apply(this, span); };
  document.getElementById("with-pseudo").click();
  plot.show(start, end);
  const style = { "font-size": "14px", "font-weight": 600, fill: "#111", stroke: "#fff", "stroke-width": 4 };
  for (const [time, mw, text] of labels) {
    const place = { class: "middle", x: plot.frame.x(time), y: plot.frame.y(mw) + 5, "paint-order": "stroke" };
    const label = svg("text", place, text);
    Object.assign(label.style, style);
    plot.overlay.append(label);
  }
}"""
CONTROLS = "button, input, figcaption, label:has(input:not(:checked))"


def minutes(time):
    hour, minute = time.split(":")
    return 60 * int(hour) + int(minute)


def opened(browser, report, unit, width):
    page = browser.new_page(viewport={"width": width, "height": 720}, device_scale_factor=1.5)
    page.goto(f"{report.as_uri()}#unit={unit}")
    page.locator("#unit-plot .picture").wait_for()
    return page


def draw_concept(browser, report, picture, out):
    page = opened(browser, report, picture.unit, width=1000)
    for name in picture.hidden:
        page.locator("#unit-plot").get_by_label(name, exact=True).uncheck()
    labels = [[minutes(label.time), label.mw, label.text] for label in picture.labels]
    page.evaluate(ZOOM_AND_LABEL, [minutes(picture.start), minutes(picture.end), labels])
    plot = page.locator("#unit-plot")
    plot.locator(CONTROLS).evaluate_all("controls => controls.forEach((control) => control.remove())")
    plot.screenshot(path=out)


def draw_whole_page(browser, report, out):
    page = opened(browser, report, "GU_TRIP", width=1200)
    end = minutes("15:20")  # which puts the trip far enough right for the card to open on its left
    page.evaluate(ZOOM_AND_LABEL, [0, end, []])
    page.mouse.move(*CHROMIUM["place"](page, minutes("09:55") + 0.5, 200, length=end))
    page.screenshot(path=out)


def draw_all(folder):
    with tempfile.TemporaryDirectory() as scratch, CHROMIUM["launched"]() as browser:
        report = Path(scratch, "report.html")
        if status := main(["report", str(ROOT / "fixtures/market-day"), "--day", "2024-01-15", "--out", str(report)]):
            sys.exit(status)
        draw_whole_page(browser, report, folder / "report.png")
        for name, picture in PICTURES.items():
            draw_concept(browser, report, picture, folder / name)


if __name__ == "__main__":
    draw_all(ROOT / "docs")
