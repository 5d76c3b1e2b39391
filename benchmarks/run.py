"""Measure every speed and memory target side by side, and print the results as Markdown. For Linux and macOS.

python benchmarks/run.py [--no-year | --year-units N] [--against COMMIT]
"""

import argparse
import csv
import filecmp
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

from compare_commits import ComparisonError, check_out
from market import write_market

SEMRULES = (sys.executable, "-m", "semrules")
MONTH, YEAR = 30, 365
UNITS = 400


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # at the peak


class Line(NamedTuple):
    """A ratio, and the bound that it should keep to."""

    measure: str
    sides: str
    ratio: float
    at_most: float | None = None
    at_least: float | None = None
    unit: str = "x"

    def __str__(self) -> str:
        target, met = "none", ""
        if self.at_most is not None:
            target, met = f"at most {self.at_most:g}{self.unit}", "yes" if self.ratio <= self.at_most else "**missed**"
        elif self.at_least is not None:
            target, met = f"at least {self.at_least:g}x", "yes" if self.ratio >= self.at_least else "**missed**"
        return f"| {self.measure} | {self.sides} | {self.ratio:.2f}{self.unit} | {target} | {met} |"


def cost_of(*command: object, status: int = 0, checkout: Path | None = None) -> Cost:
    # An installed package has its bytecode, so the checkout should too.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    if checkout:
        environment["PYTHONPATH"] = str(checkout / "engine")
    with tempfile.TemporaryFile("w+") as said:
        began = perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=said, env=environment)
        _, ending, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = perf_counter() - began, os.waitstatus_to_exitcode(ending)
        if process.returncode != status:
            said.seek(0)
            sys.exit(f"{command} failed:\n{said.read()}")
    return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def floor(data: Path, results: Path, scratch: Path) -> Cost:
    """The csv module reads the input, and reads and writes the results."""
    began = perf_counter()
    for path in data.glob("*.csv"):
        with path.open(newline="", encoding="utf-8") as file:
            deque(csv.reader(file), maxlen=0)
    for path in results.glob("*.csv"):
        with path.open(newline="", encoding="utf-8") as file, scratch.open("w", newline="", encoding="utf-8") as copy:
            csv.writer(copy).writerows(csv.reader(file))
    return Cost(perf_counter() - began, 0)


def in_turns(repeats: int, *sides: Callable[[], Cost]) -> list[Cost]:
    """Each side's median. The best would favour short sides, which can fit into a fast spell of a shared machine."""
    rounds = [[side() for side in sides] for _ in range(repeats)]
    return [Cost(*map(median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def _compared(measure: str, one: Cost, other: Cost, **target: float) -> Line:
    sides = " and ".join(f"{cost.seconds:.{1 if cost.seconds > 1 else 3}f} s" for cost in (one, other))
    return Line(measure, sides, one.seconds / other.seconds, target.get("at_most"), target.get("at_least"))


def _write_market(folder: Path, days: int, units: int = UNITS) -> None:
    """A quarter of the units are dispatchable, and the rest are wind."""
    write_market(folder, days, dispatchable=units // 4, wind=units - units // 4)


def _profile(data: Path, out: Path, *options: str, checkout: Path | None = None) -> Callable[[], Cost]:
    return lambda: cost_of(*SEMRULES, "profile", data, "--out", out, *options, checkout=checkout)


def of_markets(work: Path, repeats: int, against: str | None, year_units: int | None) -> Iterator[Line]:
    earlier = []
    if against:
        check_out(against, work / "checkout")
        earlier.append(_profile(work / "month", work / "earlier", checkout=work / "checkout"))
    _write_market(work / "month", MONTH)
    _write_market(work / "fewer-days", MONTH // 10)
    _write_market(work / "fewer-units", MONTH, UNITS // 10)
    month, least, quantities, two, fewer_days, fewer_units, *before = in_turns(
        repeats,
        _profile(work / "month", work / "one"),
        lambda: floor(work / "month", work / "one", work / "floor.csv"),
        _profile(work / "month", work / "quantities", "--outputs", "dispatch_quantities"),
        _profile(work / "month", work / "two", "--jobs", "2"),
        _profile(work / "fewer-days", work / "small"),
        _profile(work / "fewer-units", work / "small"),
        *earlier,
    )
    if filecmp.cmpfiles(work / "one", work / "two", os.listdir(work / "one"), shallow=False)[1:] != ([], []):
        sys.exit("--jobs 2 gave other results than --jobs 1")
    yield _compared("A month in one process, against the `csv` floor", month, least, at_most=10)
    for cost in before:
        yield _compared(f"A month in one process, against {against}", month, cost, at_most=1)
    yield _compared("`--outputs dispatch_quantities` against a full run", quantities, month, at_most=0.45)
    yield _compared("30 days against 3", month, fewer_days, at_most=11)
    yield _compared("400 units against 40", month, fewer_units, at_most=11)
    yield _compared("`--jobs 1` against `--jobs 2`, with the same bytes", month, two, at_least=1.6)
    diff = cost_of(*SEMRULES, "diff", "mod-15-18", "npdr-draft", "--data", work / "month", "--jobs", "2", status=1)
    yield _compared("`diff --data` of two versions against one `profile`, both with `--jobs 2`", diff, two)
    if year_units:
        yield from of_a_year(work, year_units, month if year_units == UNITS else None)


def of_a_year(work: Path, units: int, month: Cost | None) -> Iterator[Line]:
    """`month` is the cost of a month of the same units, if that is already known."""
    if month is None:
        _write_market(work / "month-of-year", MONTH, units)
        month = _profile(work / "month-of-year", work / "one")()
    _write_market(work / "year", YEAR, units)
    year = _profile(work / "year", work / "one")()
    subject, sides = f"year of {units} units", f"{year.megabytes:.0f} MB and {month.megabytes:.0f} MB"
    yield _compared(f"A {subject} against a month, in one process", year, month)
    yield Line(f"Peak memory for a {subject} against a month", sides, year.megabytes / month.megabytes, at_most=1.5)
    yield Line(f"Peak memory for a {subject}", "", year.megabytes / 1000, at_most=1, unit=" GB")


def in_this_process() -> Iterator[Line]:
    # Imported last, since a child's peak memory is never reported as less than this process's was.
    import crowded
    import decisions

    for case in crowded.CASES:
        few, many = crowded.growth(case)
        sides = " and ".join(f"{1000 * side.seconds:.0f} ms ({side.rows:,} rows)" for side in (many, few))
        yield Line(f"1,400 instructions in a day against 140: {case}", sides, many.seconds / few.seconds, at_most=12)
    ours, zen, chain = decisions.rates()
    yield Line("Decisions a second, against zen-engine", f"{ours:,.0f} and {zen:,.0f}", ours / zen, at_least=10)
    yield Line("Decisions a second, an `if` chain against ours", f"{chain:,.0f} and {ours:,.0f}", chain / ours, 2)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    year = parser.add_mutually_exclusive_group()
    year.add_argument("--no-year", action="store_true", help="leave out the year, which takes most of the time")
    year.add_argument("--year-units", type=int, default=UNITS, metavar="N", help=f"in the year. Default: {UNITS}")
    parser.add_argument("--against", metavar="COMMIT", help="also time the month as this commit runs it")
    parser.add_argument("--repeats", type=int, default=3, help="of each month, for a median. Default: 3")
    options = parser.parse_args(arguments)
    if options.year_units < 1 or options.repeats < 1:
        parser.error("--year-units and --repeats must each be at least 1")
    year_units = None if options.no_year else options.year_units
    print(f"{platform.system()} on {platform.machine()}, {os.cpu_count()} CPUs, Python {platform.python_version()}\n")
    print("| Measure | Sides | Result | Target | Met |\n|---|---|---|---|---|")
    work = Path(tempfile.mkdtemp(prefix="semrules-benchmark-"))
    try:
        for lines in (of_markets(work, options.repeats, options.against, year_units), in_this_process()):
            for line in lines:
                print(line, flush=True)
    except ComparisonError as error:
        sys.exit(str(error))
    finally:
        shutil.rmtree(work)


if __name__ == "__main__":
    main()
