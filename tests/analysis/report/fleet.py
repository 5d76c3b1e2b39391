"""A large made-up fleet: copies of the example day's units. Run as a script, it measures reports of 400 units."""

import csv
import re
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path
from time import perf_counter

DAY = date(2024, 1, 15)
SOURCE = Path(__file__).parents[3] / "fixtures/market-day"


def _on_day(row, later):
    """A few minutes later each day, or the days would compress as one."""
    row = {
        key: re.sub(r"^2024-01-(1\d)", lambda m: str(date(2024, 1, int(m[1])) + timedelta(later)), value)
        for key, value in row.items()
    }
    if "code" in row:
        row["effective_time"] = re.sub(r"[05](?=:\d\dZ)", lambda m: str(int(m[0]) + later % 5), row["effective_time"])
    return row


def write_fleet(folder, units, days=1):
    folder.mkdir()
    tables = {path.name: list(csv.DictReader(path.read_text().splitlines())) for path in SOURCE.glob("*.csv")}
    names = [row["unit_id"] for row in tables["units.csv"]]
    for name, rows in tables.items():
        daily = [] if name in ("units.csv", "offers.csv") else [r for r in rows if "2024-01-14" not in str(r)]
        rows = rows + [_on_day(row, later) for later in range(1, days) for row in daily]
        with (folder / name).open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            for number in range(units):
                model = names[number % len(names)]
                writer.writerows({**r, "unit_id": f"{model}_{number}"} for r in rows if r["unit_id"] == model)
    return folder


def measure(units, days):
    from chromium import launched

    from semrules._cli import main

    with tempfile.TemporaryDirectory() as folder:
        data, out = write_fleet(Path(folder, "data"), units, days), Path(folder, "report.html")
        times = [perf_counter()]
        window = ["--from", str(DAY), "--to", str(DAY + timedelta(days - 1))]
        if status := main(["report", str(data), *window, "--out", str(out)]):
            sys.exit(status)
        writing = perf_counter() - times[0]
        with launched() as browser:
            page = browser.new_page()
            times = [perf_counter()]
            for address, plot in (("", "#fleet-plot"), ("#unit=GU_COLD_START_0", "#unit-plot")):
                page.goto(out.as_uri() + address)
                page.wait_for_selector(f"{plot} .picture")
                times.append(perf_counter())
        opening, unit = times[1] - times[0], times[2] - times[1]
        size = out.stat().st_size / 1e6
        print(f"{size:.1f} MB, write {writing:.0f} s, open {opening:.2f} s, a unit {unit:.2f} s")


if __name__ == "__main__":
    measure(int(sys.argv[1]), int(sys.argv[2]))
