"""The pages in headless Chromium. Every test also fails on a console message or a request: see `visit`."""

import csv
import re
import shutil
import sys

import pytest

from analysis.report.chromium import place
from analysis.report.fleet import SOURCE, write_fleet
from semrules._cli import main

WHOLE_DAY = "2024-01-15 00:00 to 2024-01-16 00:00 UTC"
HOSTILE = "</script><img src=x onerror=console.log(1)>&amp;\"'#%+{{7*7}}<!--"
CAP_IGNORED = """
table: targets
rows:
  - id: mwof-above-maximum
    says: Ignored </script><img src=x> outright.
    cites: Table 6
    match: {code: MWOF}
    when: given(unit.maximum_generation) and target > unit.maximum_generation
    then: {outcome: ignore}
"""


def written(data, out, *options):
    assert main(["report", str(data), "--day", "2024-01-15", "--out", str(out), *options]) == 0
    return out


def proposal(folder, table):
    folder.mkdir()
    (folder / "ruleset.yaml").write_text("name: proposal\nextends: npdr-draft\n")
    (folder / "table.yaml").write_text(table)
    return str(folder)


def edited(folder, change):
    """The example day, with each row of each table passed through a function that may return None."""
    shutil.copytree(SOURCE, folder)
    for path in folder.glob("*.csv"):
        head, *rows = csv.reader(path.read_text().splitlines())
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([head, *filter(None, (change(path.stem, row) for row in rows))])
    return folder


def hover(page, minutes, level=None, lane=None):
    """The card's words at a time, and at a level or in a lane, found from the labels as a reader would."""
    x, y = place(page, minutes + 0.5, 25)

    def height(label):
        box = page.locator(".picture:visible").first.get_by_text(label, exact=True).bounding_box()
        return box["y"] + box["height"] / 2

    if level is not None:
        y = height("0") + (height("100") - height("0")) * level / 100
    page.mouse.move(x, height(lane) if lane else y)
    return card(page)


def card(page):
    return " ".join(page.locator(".card:visible").inner_text().split())


def view(page):
    return page.locator(".range:visible").text_content()


def path(page, style):
    return page.locator(f".picture:visible path.{style}").first.get_attribute("d")


def column(page, number):
    return page.locator(f"#units tbody tr:visible td:nth-child({number})").all_text_contents()


def test_the_overview_sorts_searches_and_leads_to_units(visit, example):
    page = visit(example)
    assert view(page) == WHOLE_DAY
    # FPNs at midnight: 240 + 300 + 160 + 180 + 80 + 70 MW, for half an hour, and no unit is away from its own.
    assert "Dispatch Quantity 515.000 MWh FPN 515.000 MWh Accepted offers 0.000 MWh" in hover(page, 10)
    page.get_by_role("button", name="Dispatch MWh").click()
    sums = [float(text.replace(",", "")) for text in column(page, 3)]
    assert (len(sums), sums) == (12, sorted(sums, reverse=True))
    page.fill("#search", "WIND")
    assert column(page, 1) == ["WIND_NO_PRIORITY", "WIND_COAST"]
    page.get_by_role("link", name="WIND_NO_PRIORITY").click()
    page.get_by_role("button", name="Next").click()
    page.wait_for_selector("#unit-name:has-text('WIND_COAST')")
    assert page.is_disabled("#next")
    page.get_by_role("link", name="All units").click()
    page.wait_for_selector("#units")


def test_hovering_gives_the_rule_and_the_volumes(visit, example):
    page = visit(example, "GU_RAMPS")
    # From 300 MW at 16:30, at 4 MW a minute: 120 MW more by 17:00, a triangle of 30 MWh.
    words = hover(page, 16 * 60 + 50, level=330)
    assert "2024-01-15 16:50 UTC Instructed profile 380 MW A Dispatch Ramp Up Rate replaces" in words
    assert "Appendix O, paragraph 35 · trajectories/dispatch-ramp-up FPN 300 MW Availability 440 MW" in words
    assert re.search(r"Offer: MWOF of 2024-01-15 16:30 In this period, band 3, price 102 30\.000 MWh", words)
    assert "Period 16:30 to 17:00 Dispatch Quantity 180.000 MWh Accepted offers 30.000 MWh" in words
    assert "Offer:" not in hover(page, 16 * 60 + 50, level=200)
    assert re.search("Held since 2024-01-15 17:05.*dispatch-ramp-up", hover(page, 19 * 60))


def test_a_bid_is_shaded_as_one(visit, example):
    page = visit(example, "GU_TRIP")
    assert re.search(r"Bid: .* Accepted bids -150\.000 MWh", hover(page, 11 * 60 + 20, level=100))  # 300 MW short
    assert path(page, "bid")
    page.get_by_label("Accepted bids").uncheck()
    assert page.locator(".picture:visible path.bid").count() == 0


def test_instructions_are_told_apart(visit, example):
    page = visit(example, "GU_FAILED_START")
    assert re.search("FAIL 0 MW: ignored.*Table 5.*sequence/failed-start", hover(page, 595, lane="Ignored"))
    assert re.search(r"MWOF 55 MW: merged.*instructions\.csv:26.*Table 4", hover(page, 615, lane="Merged"))
    assert "SYNC 0 MW: profiled to 55 MW" in hover(page, 615, lane="Profiled")
    assert "PISP 55 MW: pseudo" in hover(page, 720, lane="Pseudo")
    shapes = {path(page, f"mark.{kind}").split("m")[1] for kind in ("ignored", "merged", "profiled", "pseudo")}
    assert len(shapes) == 4


def test_the_pointer_zooms(visit, example):
    page = visit(example, "GU_RAMPS")

    def drag(start, end):
        page.mouse.move(*place(page, start, 100))
        page.mouse.down()
        page.mouse.move(*place(page, end, 100))
        page.mouse.up()

    drag(720, 360)
    assert view(page) == "2024-01-15 06:00 to 2024-01-15 12:00 UTC"
    assert page.locator("#instructions tbody tr").count() == 3
    page.keyboard.down("Shift")
    drag(720, 0)
    page.keyboard.up("Shift")
    assert view(page) == "2024-01-15 09:00 to 2024-01-15 15:00 UTC"
    page.get_by_role("button", name="Reset").click()
    assert view(page) == WHOLE_DAY
    page.mouse.move(*place(page, 720, 100))
    page.mouse.wheel(0, -231)  # halves the view
    page.wait_for_selector(".range:has-text('2024-01-15 06:00 to 2024-01-15 18:0')")
    page.mouse.dblclick(*place(page, 720, 100))
    assert view(page) == WHOLE_DAY


def test_the_keyboard_zooms_and_reads(visit, example):
    page = visit(example, "GU_RAMPS")
    picture = page.locator(".picture:visible")
    picture.press("+")
    assert view(page) == "2024-01-15 06:00 to 2024-01-15 18:00 UTC"
    picture.press("Shift+ArrowRight")
    assert view(page) == "2024-01-15 09:00 to 2024-01-15 21:00 UTC"
    picture.press("ArrowRight")
    assert "PISP 400 MW" in card(page)
    picture.press("ArrowRight")
    assert re.search("09:15 UTC Instructed profile 400 MW.*Offer:", card(page))
    picture.press("0")
    assert view(page) == WHOLE_DAY


def test_missing_data_is_a_gap_and_never_zero(visit, tmp_path):
    def change(table, row):
        if (table, row[0]) == ("fpn", "GU_RAMPS") and row[1].endswith("07:10:00Z"):
            return None
        return None if table != "units" and row[0] == "SOLAR_SOUTH" else row

    out = written(edited(tmp_path / "data", change), tmp_path / "r.html")
    page = visit(out)
    assert "left out of the sums" in page.inner_text("#warnings")
    assert re.search("Dispatch Quantity, 11 of 12 units.*FPN, 10 of 12 units", hover(page, 600))
    page = visit(out, "GU_RAMPS")
    page.wait_for_selector("#unit-name:has-text('GU_RAMPS')")
    assert path(page, "baseline").count("M") == 2
    assert re.search("FPN unknown.*Dispatch Quantity 200.000 MWh Accepted offers unknown", hover(page, 610, level=350))
    page.select_option("#choice", "SOLAR_SOUTH")
    page.wait_for_selector("#unit-name:has-text('SOLAR_SOUTH')")
    assert path(page, "gap")
    assert re.search("Instructed profile unknown.*Dispatch Quantity unknown", hover(page, 600))


def test_volume_that_a_rule_drops_is_not_shaded(visit, tmp_path):
    then = "{from: previous_profile, to: profile, at_least: 31}"
    row = f"{{id: offer, says: Large offers only., cites: F.2, match: {{side: offer}}, then: {then}}}"
    rules = proposal(tmp_path / "p", f"table: volumes\nrows: [{row}]")
    page = visit(written(SOURCE, tmp_path / "r.html", "--rules", rules), "GU_RAMPS")
    assert "Offer:" not in hover(page, 16 * 60 + 50, level=330)  # 30 MWh
    assert "Offer:" in hover(page, 18 * 60 + 20, level=400)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no such file name")
def test_the_users_text_stays_text(visit, tmp_path):
    data = edited(tmp_path / "data", lambda _, row: [HOSTILE if row[0] == "GU_RAMPS" else row[0], *row[1:]])
    name = "instructions-<script><img src=x>\x1b.csv"
    (data / "instructions.csv").rename(data / name)
    rules = proposal(tmp_path / "p", CAP_IGNORED)
    page = visit(written(data, tmp_path / "r.html", "--rules", rules))
    assert "<script><img src=x>\\x1b.csv" in page.inner_text(".about")
    page.get_by_role("link", name=HOSTILE).click()
    page.wait_for_selector("#unit-name")
    assert page.inner_text("#unit-name").startswith(HOSTILE)
    assert re.search(r"<img src=x>\\x1b\.csv:14 Ignored </script><img src=x>", hover(page, 990, lane="Ignored"))
    assert page.locator("img").count() == 0

    out = tmp_path / "redline.html"
    assert main(["diff", "npdr-draft", rules, "--data", str(data), "--day", "2024-01-15", "--out", str(out)]) == 1
    page = visit(out)
    assert page.inner_text("h4") == HOSTILE
    assert page.locator("img").count() == 0


def test_a_redline_draws_both_versions_on_one_plot(visit, tmp_path):
    rules, out = proposal(tmp_path / "p", CAP_IGNORED), tmp_path / "redline.html"
    assert main(["diff", "npdr-draft", rules, "--data", str(SOURCE), "--day", "2024-01-15", "--out", str(out)]) == 1
    page = visit(out)
    assert page.locator(".picture").count() == 1
    assert path(page, "old") != path(page, "profile")
    words = hover(page, 18 * 60 + 10)
    assert re.search("Old profile 440 MW.*New profile 300 MW.*Dispatch Quantity 220.000 MWh 150.000 MWh", words)
    assert path(page, "differs").count("M") == 10  # 16:30 to 21:30
    assert "New: MWOF 460 MW: ignored" in hover(page, 990, lane="New")


def test_400_units_stay_small_and_only_one_is_drawn(visit, tmp_path):
    out = written(write_fleet(tmp_path / "data", 400), tmp_path / "r.html")
    assert out.stat().st_size < 2_000_000
    page = visit(out)
    assert (len(column(page, 1)), page.locator(".picture").count()) == (400, 1)
    page.fill("#search", "_397")
    page.get_by_role("link", name="GU_RAMPS_397").click()
    page.wait_for_selector("#unit-name")
    assert "Instructed profile 440 MW" in hover(page, 19 * 60)
    assert page.locator(".picture").count() == 2  # the fleet's and this unit's
