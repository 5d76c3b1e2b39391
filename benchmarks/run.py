"""Measure every speed and memory target side by side, and print the results as Markdown. For Linux and macOS.

python benchmarks/run.py [--no-year]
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

from market import write_market

ROOT = Path(__file__).resolve().parent.parent
SEMRULES = (sys.executable, "-m", "semrules")
MONTH, YEAR = 30, 365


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


def cost_of(*command: object, status: int = 0) -> Cost:
    # An installed package has its bytecode, so the checkout should too.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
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


def of_markets(work: Path, repeats: int, with_year: bool) -> Iterator[Line]:
    def profile(name: str, out: str, *options: str) -> Callable[[], Cost]:
        return lambda: cost_of(*SEMRULES, "profile", work / name, "--out", work / out, *options)

    write_market(work / "month", MONTH)
    write_market(work / "fewer-days", MONTH // 10)
    write_market(work / "fewer-units", MONTH, dispatchable=10, wind=30)
    month, least, two, fewer_days, fewer_units = in_turns(
        repeats,
        profile("month", "one"),
        lambda: floor(work / "month", work / "one", work / "floor.csv"),
        profile("month", "two", "--jobs", "2"),
        profile("fewer-days", "small"),
        profile("fewer-units", "small"),
    )
    if filecmp.cmpfiles(work / "one", work / "two", os.listdir(work / "one"), shallow=False)[1:] != ([], []):
        sys.exit("--jobs 2 gave other results than --jobs 1")
    yield _compared("A month in one process, against the `csv` floor", month, least, at_most=10)
    yield _compared("30 days against 3", month, fewer_days, at_most=11)
    yield _compared("400 units against 40", month, fewer_units, at_most=11)
    yield _compared("`--jobs 1` against `--jobs 2`, with the same bytes", month, two, at_least=1.6)
    diff = cost_of(*SEMRULES, "diff", "mod-15-18", "npdr-draft", "--data", work / "month", "--jobs", "2", status=1)
    yield _compared("`diff --data` of two versions against one `profile`, both with `--jobs 2`", diff, two)
    if with_year:
        write_market(work / "year", YEAR)
        year = profile("year", "one")()
        yield _compared("A year against a month, in one process", year, month)
        sides = f"{year.megabytes:.0f} MB and {month.megabytes:.0f} MB"
        yield Line("Peak memory for a year against a month", sides, year.megabytes / month.megabytes, at_most=1.5)
        yield Line("Peak memory for a year", "", year.megabytes / 1000, at_most=1, unit=" GB")


def of_start_up(work: Path) -> Line:
    day = (*SEMRULES, "profile", ROOT / "fixtures" / "market-day", "--day", "2024-01-15", "--out", work / "day")
    imports = (sys.executable, "-c", "import yaml, jsonschema, attrs, rich.console")
    sides = in_turns(15, lambda: cost_of(*day), lambda: cost_of(*imports))
    return _compared("The fixture day, against importing four libraries", *sides, at_most=3)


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
    parser.add_argument("--no-year", action="store_true", help="leave out the year, which takes most of the time")
    parser.add_argument("--repeats", type=int, default=3, help="of each month, for a median. Default: 3")
    options = parser.parse_args(arguments)
    print(f"{platform.system()} on {platform.machine()}, {os.cpu_count()} CPUs, Python {platform.python_version()}\n")
    print("| Measure | Sides | Result | Target | Met |\n|---|---|---|---|---|")
    work = Path(tempfile.mkdtemp(prefix="semrules-benchmark-"))
    try:
        print(of_start_up(work), flush=True)
        for lines in (of_markets(work, options.repeats, not options.no_year), in_this_process()):
            for line in lines:
                print(line, flush=True)
    finally:
        shutil.rmtree(work)


if __name__ == "__main__":
    main()
