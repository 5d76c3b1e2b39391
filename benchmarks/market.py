"""A seeded, made-up market in daily files, shaped like SEMO's reports on a windy day.

python benchmarks/market.py FOLDER --days 30
"""

import argparse
import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from math import pi, sin
from pathlib import Path
from random import Random
from typing import Any

FIRST_DAY = date(2023, 1, 1)
Row = Sequence[object]
Unit = dict[str, Any]

HEADERS = {
    "instructions": "EffTime,ResourceName,DispatchInstructionMW,InstructionCode,InstructionCombinationCode,"
    "InstrIssueTime,RampUpRate,RampDownRate",
    "fpn": "ResourceName,StartTime,StartMW,EndTime,EndMW",
    "availability": "StartTime,EndTime,ResourceName,AvgOutturnAvail",
    "meter": "ResourceName,StartTime,EndTime,MeteredMW",
    "offers": "unit_id,effective_time,direction,quantity,price",
}
# Of every hundred dispatchable units.
_MIX = ["generator"] * 55 + ["demand_side"] * 30 + ["battery"] * 11 + ["pumped_storage"] * 4
_GROUP = 25  # wind units that the system operator limits together


def _plant(kind: str, chance: Random) -> Unit:
    if kind == "demand_side":
        size = chance.randrange(5, 40)
        rates = {"maximum_ramp_up_rate": 2, "maximum_ramp_down_rate": 3}
        return {"size": size, "least": 0, "dispatchable_quantity": size, **rates}
    size = chance.randrange(50, 460, 10) if kind == "generator" else chance.randrange(30, 80, 10)
    least, rate = 0 if kind == "battery" else round(size * 0.35), round(size / chance.uniform(15, 50), 1)
    unit: Unit = {"size": size, "least": least, "maximum_generation": size, "minimum_stable_generation": least}
    unit |= {"minimum_on_time": 2, "minimum_off_time": 1, "hot_cooling_boundary": 8, "warm_cooling_boundary": 48}
    unit |= {"ramp_up_rate_1": rate, "ramp_up_break_point_1": size * 0.7, "ramp_up_rate_2": rate / 2}
    unit |= {"ramp_down_rate_1": rate, "deloading_rate_1": rate, "block_load_flag": kind == "generator"}
    for slower, warmth in enumerate(("hot", "warm", "cold"), 1):
        unit |= {f"block_load_{warmth}": least // 5, f"loading_rate_{warmth}_1": round(rate / slower, 2)}
    if kind == "generator" and size > 300:
        unit |= {"soak_time_cold_1": 40, "soak_time_trigger_point_cold_1": least // 2}
        unit |= {"dwell_time_up_1": 10, "dwell_time_up_trigger_point_1": size * 0.7}
    if kind != "generator":
        unit["pumping_capacity" if kind == "pumped_storage" else "battery_storage_capacity"] = size
    return unit


def fleet(seed: int, dispatchable: int, wind: int) -> list[Unit]:
    chance, units = Random(seed), []
    for n in range(dispatchable):
        kind = _MIX[n * 37 % len(_MIX)]  # a stride that spreads the kinds through a small fleet too
        busy = 30 if n % 10 == 0 else 3  # a few units get most of the instructions
        units.append({"unit_id": f"GU_{400000 + n}", "unit_type": kind, "busy": busy, **_plant(kind, chance)})
    for n in range(wind):
        units.append({"unit_id": f"GU_{500000 + n}", "unit_type": "wind", "size": chance.randrange(5, 90)})
    return units


class Day:
    """One day's rows. Each day depends only on the seed and its date, so a longer market extends a shorter one."""

    def __init__(self, seed: int, day: date) -> None:
        self.chance, self.midnight = Random(f"{seed} {day}"), datetime(day.year, day.month, day.day)
        self.edges = [self.at(30 * period) for period in range(49)]
        self.tables: dict[str, list[Row]] = {name: [] for name in HEADERS}

    def at(self, minute: float) -> str:
        return (self.midnight + timedelta(seconds=round(minute * 60))).isoformat()

    def instruct(self, unit: Unit, minute: float, code: str, level: float = 0, combination: str = "") -> None:
        issued = minute if code == "WIND" else minute - self.chance.uniform(0.5, 4)
        row = self.at(minute), unit["unit_id"], level, code, combination, self.at(issued), 0, 0
        self.tables["instructions"].append(row)

    def meter(self, unit: Unit, levels: Iterable[float]) -> None:
        for start, end, level in zip(self.edges, self.edges[1:], levels, strict=False):
            self.tables["meter"].append((unit["unit_id"], start, end, round(level / 2, 3)))

    def dispatchable(self, unit: Unit) -> None:
        chance, name, size, least = self.chance, unit["unit_id"], unit["size"], unit["least"]
        plan = [0] * 49
        if unit["unit_type"] == "generator" and chance.random() < 0.7:
            level = least
            for period in range(chance.randrange(10, 16), chance.randrange(38, 46)):
                plan[period] = level = chance.randint(least, size) if chance.random() < 0.3 else level
            stretches = zip(self.edges, plan, self.edges[1:], plan[1:], strict=False)
            self.tables["fpn"] += [(name, *stretch) for stretch in stretches]
        else:
            self.tables["fpn"].append((name, self.edges[0], 0, self.edges[-1], 0))
        self.tables["availability"].append((self.edges[0], self.edges[-1], name, size))
        self.meter(unit, plan)
        price = chance.uniform(60, 220)
        for step in range(1, 4):
            for direction, margin in (("inc", 0), ("dec", -15)):
                pair = round(size * step / 3), round(price + 10 * step + margin, 2)
                self.tables["offers"].append((name, self.edges[0], direction, *pair))
        self._dispatch(unit)

    def _dispatch(self, unit: Unit) -> None:
        chance, size, least = self.chance, unit["size"], unit["least"]
        start, stop = chance.randrange(240, 480), chance.randrange(1140, 1440)
        if unit["unit_type"] in ("pumped_storage", "battery"):
            self.instruct(unit, chance.randrange(30, 60), "GOOP", combination="PUMP")
            self.instruct(unit, start - 60, "DESY")
        if unit["unit_type"] != "demand_side":
            self.instruct(unit, start, "SYNC")
            self.instruct(unit, start, "MWOF", least)
        for minute in chance.sample(range(start + 30, stop), chance.randint(0, 2 * unit["busy"])):
            self.instruct(unit, minute, "MWOF", chance.randint(least, size))
        ending = "MWOF" if unit["unit_type"] == "demand_side" else "TRIP" if chance.random() < 0.01 else "DESY"
        self.instruct(unit, stop, ending)

    def wind(self, group: Sequence[Unit]) -> None:
        chance, phase = self.chance, self.chance.uniform(0, 2 * pi)
        limits = [*self._episode("CURL", "CRLO", 10), *(self._episode("LOCL", "LCLO", 7) * (chance.random() < 0.5))]
        for unit in group:
            shares = (0.6 + 0.25 * sin(phase + period / 9) + chance.uniform(-0.1, 0.1) for period in range(48))
            levels = [round(unit["size"] * share, 3) for share in shares]
            periods = zip(self.edges, self.edges[1:], levels, strict=False)
            self.tables["availability"] += [(start, end, unit["unit_id"], level) for start, end, level in periods]
            self.meter(unit, levels)
            for minute, code, share in limits:
                self.instruct(unit, minute, "WIND", round(unit["size"] * share, 1), code)

    def _episode(self, limit: str, release: str, count: int) -> list[tuple[float, str, float]]:
        start = self.chance.uniform(0, 800)
        *times, end = sorted(self.chance.uniform(start, start + 600) for _ in range(count))
        return [*((time, limit, self.chance.uniform(0.1, 0.7)) for time in times), (end, release, 0)]


def _write(path: Path, header: Sequence[str], rows: Iterable[Row]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])


def write_units(folder: Path, units: Sequence[Unit]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rows = [{"registered_capacity": unit["size"], **unit} for unit in units]
    columns = [name for name in {name: 0 for row in rows for name in row} if name not in ("size", "least", "busy")]
    _write(folder / "units.csv", columns, ([row.get(name, "") for name in columns] for row in rows))


def write_day(folder: Path, day: date, tables: Mapping[str, list[Row]]) -> None:
    for name, rows in tables.items():
        _write(folder / f"{name}-{day}.csv", HEADERS[name].split(","), rows)


def _days(first: date, count: int) -> Iterator[date]:
    return (first + timedelta(n) for n in range(count))


def write_market(
    folder: Path, days: int, *, seed: int = 0, dispatchable: int = 100, wind: int = 300, first: date = FIRST_DAY
) -> None:
    units = fleet(seed, dispatchable, wind)
    write_units(folder, units)
    for day in _days(first, days):
        rows = Day(seed, day)
        for unit in units[:dispatchable]:
            rows.dispatchable(unit)
        for start in range(dispatchable, len(units), _GROUP):
            rows.wind(units[start : start + _GROUP])
        write_day(folder, day, rows.tables)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    for option, default in (("days", 1), ("seed", 0), ("dispatchable", 100), ("wind", 300)):
        parser.add_argument(f"--{option}", type=int, default=default, help=f"default: {default}")
    parser.add_argument("--first", type=date.fromisoformat, default=FIRST_DAY, help=f"default: {FIRST_DAY}")
    write_market(**vars(parser.parse_args()))
