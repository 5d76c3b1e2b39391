"""A small seeded market with every kind of unit, whose instructions are made to collide.

python benchmarks/varied_market.py FOLDER --seed 0
"""

import argparse
import csv
from collections import defaultdict
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import Any

Row = dict[str, Any]

DAY = 1440
DAY_COUNT = 2
# Seeds take turns among an ordinary day and the two on which the clocks change.
FIRST_DAYS = (date(2024, 1, 15), date(2024, 3, 30), date(2023, 10, 28))
# The data starts before the first day and ends after the last, wherever a rule set begins its days.
START, END = -DAY // 4, DAY_COUNT * DAY + DAY // 2

RATES = (0.7, 1, 2, 3.3, 5, 12)
LEVELS = (0, 0, 15, 40, 40, 55.5, 70, 90, 120, 130, 150)
THERMAL = ("MWOF", "MWOF", "MWOF", "SYNC", "SYNC", "DESY", "DESY", "TRIP", "FAIL", "MXON", "MXOF")
STORAGE = (*THERMAL, "GOOP/PUMP", "GOOP/PUMP", "GOOP/PGEN", "GOOP/PGEN", "GOOP/SCT", "GOOP/SCP")
LIMITS = ("WIND/CURL", "WIND/LOCL", "WIND/CURL", "WIND/LOCL", "WIND/CRLO", "WIND/LCLO")
HOLDS = (*LIMITS, "MWOF", "MWOF", "MWOF")
ANY_CODE = (*STORAGE, *LIMITS)
# Chance alone seldom leaves a storage unit pumping for long enough to be instructed while it pumps.
START_PUMPING = ("TRIP", "GOOP/SCP", "GOOP/PUMP")
RAMPING = ("generator", "demand_side", "pumped_storage", "battery")
# A unit type, its flags, the codes that it is sent, and how many such units there are.
FLEET: tuple[tuple[str, Row, tuple[str, ...], int], ...] = (
    ("generator", {}, THERMAL, 4),
    ("generator", {"priority_dispatch": True, "zero_variable_cost": True}, THERMAL, 1),
    ("generator", {"dispatchable": False, "controllable": True}, HOLDS, 1),
    ("demand_side", {}, ("MWOF", "MWOF", "SYNC", "DESY"), 1),
    ("pumped_storage", {}, STORAGE, 2),
    ("battery", {}, STORAGE, 1),
    ("wind", {"priority_dispatch": True, "zero_variable_cost": True}, HOLDS, 1),
    ("wind", {"priority_dispatch": False}, HOLDS, 1),
    ("wind", {"controllable": False}, (), 1),
    ("solar", {"priority_dispatch": True}, LIMITS, 1),
    ("solar", {"priority_dispatch": False}, HOLDS, 1),
    ("autonomous", {}, (), 1),
    ("assetless", {}, (), 1),
    ("trading", {}, (), 1),
    ("supplier", {}, (), 1),
    ("interconnector", {}, (), 1),
    ("interconnector_error", {}, (), 1),
    ("interconnector_residual_capacity", {}, (), 1),
)


def days_of(seed: int) -> list[date]:
    return [FIRST_DAYS[seed % len(FIRST_DAYS)] + timedelta(n) for n in range(DAY_COUNT)]


class Market:
    """The rows of each input table. Times are minutes from midnight UTC on the first day."""

    def __init__(self, seed: int) -> None:
        self.chance, self.days = Random(seed), days_of(seed)
        self.tables: dict[str, list[Row]] = defaultdict(list)
        for unit_type, flags, codes, count in FLEET:
            for _ in range(count):
                self.add_unit(f"{unit_type.upper()}_{len(self.tables['units'])}", unit_type, flags, codes)
        for minute in range(START, END, 30):
            average = self.chance.choice([49.9, 49.98, 50, 50.03])
            self.add("frequency", period_start=self.at(minute), nominal_frequency=50, average_frequency=average)

    def add(self, table: str, **row: Any) -> None:
        self.tables[table].append(row)

    def at(self, minute: float) -> str:
        return f"{(datetime.combine(self.days[0], time()) + timedelta(seconds=round(minute * 60))).isoformat()}Z"

    def times(self, count: int) -> list[int]:
        """Distinct minutes in order. Many are on the edge of a period, and many near the edge of a day."""
        chance, times = self.chance, set()
        for _ in range(count):
            near_an_edge = DAY * chance.randint(0, DAY_COUNT) + chance.choice([-60, 0, 360]) + chance.randint(-60, 30)
            minute = near_an_edge if chance.random() < 0.4 else chance.randrange(START, END)
            times.add(minute - minute % 30 if chance.random() < 0.3 else minute)
        return sorted(minute for minute in times if START < minute < END)

    def add_unit(self, unit_id: str, unit_type: str, flags: Row, codes: tuple[str, ...]) -> None:
        registration = {"unit_id": unit_id, "unit_type": unit_type, "registered_capacity": 135, **flags}
        if unit_type in RAMPING:
            self.add("units", **registration, **self.technical(unit_type))
            self.add("units", **registration, **self.technical(unit_type), trading_day=self.days[-1])
        else:
            self.add("units", **registration, maximum_generation=130)
        self.add_periods(unit_id, unit_type)
        if codes:
            self.add_instructions(unit_id, codes)
            self.add_fpn(unit_id, (*LEVELS, -60) if "GOOP/PUMP" in codes else LEVELS)
            self.add_outturn(unit_id)
            self.add_offers(unit_id)

    def technical(self, unit_type: str) -> Row:
        choice = self.chance.choice
        data: Row = {"maximum_generation": 130, "engineering_tolerance": 0.01}
        if unit_type == "demand_side":
            rates = {"maximum_ramp_up_rate": choice(RATES), "maximum_ramp_down_rate": choice(RATES)}
            return data | rates | {"dispatchable_quantity": 120}
        data |= {
            "minimum_stable_generation": choice([0, 40]) if unit_type == "battery" else 40,
            "short_term_maximisation_capability": 140,
            "minimum_on_time": choice([0, 0.5, 2]),
            "minimum_off_time": choice([0, 0.25, 1]),
            "maximum_on_time": choice([None, 4]),
            "hot_cooling_boundary": 1,
            "warm_cooling_boundary": 3,
            "block_load_flag": choice([True, False]),
            "deload_break_point": 15,
            "deloading_rate_1": choice(RATES),
            "deloading_rate_2": choice(RATES),
            "pumping_capacity": 60 if unit_type == "pumped_storage" else None,
            "battery_storage_capacity": 50 if unit_type == "battery" else None,
        }
        data |= choice([{}, {"start_of_restricted_range_1": 50, "end_of_restricted_range_1": 75}])
        data |= choice([{}, {}, {"end_point_of_start_up_period": 30}])
        for way in ("up", "down"):
            data |= {f"ramp_{way}_rate_{n}": choice(RATES) for n in (1, 2)} | {f"ramp_{way}_break_point_1": 80}
        for dwell in ("dwell_time_up", "dwell_time_down", "dwell_time"):
            data |= choice([{}, {f"{dwell}_1": 12, f"{dwell}_trigger_point_1": 70}])
        for warmth in ("hot", "warm", "cold"):
            data |= {f"block_load_{warmth}": 10, f"load_up_break_point_{warmth}_1": 25}
            data |= {f"loading_rate_{warmth}_{n}": choice(RATES) for n in (1, 2)}
            if trigger := choice([None, 15, 40]):
                data |= {f"soak_time_{warmth}_1": choice([8, 45]), f"soak_time_trigger_point_{warmth}_1": trigger}
        return data

    def add_instructions(self, unit_id: str, codes: tuple[str, ...]) -> None:
        choice, minutes = self.chance.choice, set()
        for minute in self.times(24):
            minutes |= {minute, minute + choice([0, 0, 1, 4, 20])}  # a second instruction catches the first under way
        clusters = {minute: self.chance.choices(codes, k=choice([1, 1, 1, 2, 2, 3])) for minute in sorted(minutes)}
        clusters |= {minute: [choice(ANY_CODE)] for minute in self.times(2)}  # which may not suit the unit
        if codes == STORAGE:
            for minute in self.times(14):
                steps = [*START_PUMPING, choice(["MWOF", "GOOP/PGEN", choice(STORAGE)])]
                clusters |= {minute + 5 * number: [name] for number, name in enumerate(steps)}
        for minute, names in sorted(clusters.items()):
            effective = minute + choice([0, 0, 0, 41 / 60])
            for name in names:
                code, _, combination = name.partition("/")
                has_target = name in ("MWOF", "WIND/CURL", "WIND/LOCL")
                targets = (*LEVELS, 0, -30) if name == "MWOF" and codes == STORAGE else LEVELS
                self.add(
                    "instructions",
                    unit_id=unit_id,
                    effective_time=self.at(effective),
                    code=code,
                    combination_code=combination,
                    target_level=choice(targets) if has_target else choice([None, None, 0, 70]),
                    issue_time=self.at(effective - choice([0, 0, 0, 3, 20])),
                    dispatch_ramp_up_rate=choice([None, None, 0, 4]),
                    dispatch_ramp_down_rate=choice([None, None, 0, 4]),
                    effective_until=choice([None, None, None, self.at(effective + 50)]),
                )

    def add_fpn(self, unit_id: str, levels: tuple[float, ...]) -> None:
        choice, level = self.chance.choice, 0.0
        has_gaps = self.chance.random() < 0.3
        for start, end in pairwise([START, *self.times(16), END]):
            first = choice([level, level, choice(levels)])
            level = choice([first, choice(levels)])
            if not (has_gaps and self.chance.random() < 0.15):
                times = {"from_time": self.at(start), "to_time": self.at(end)}
                self.add("fpn", unit_id=unit_id, **times, from_mw=first, to_mw=level)

    def add_outturn(self, unit_id: str) -> None:
        choice = self.chance.choice
        has_gaps, dual_rated = self.chance.random() < 0.3, self.chance.random() < 0.2
        for start, end in pairwise([START, *self.times(12), END]):
            if has_gaps and self.chance.random() < 0.15:
                continue
            self.add(
                "outturn",
                unit_id=unit_id,
                effective_time=self.at(start),
                end_time=self.at(end),
                outturn_availability=choice([130, 130, choice(LEVELS)]),
                outturn_minimum_stable_generation=choice([None, None, None, 30]),
                outturn_minimum_output=choice([None, None, None, 0]),
                last_status_change_time=choice([None, None, None, self.at(start - 200)]),
                secondary_availability=90 if dual_rated else None,
                rating_flag=choice(["primary", "secondary"]) if dual_rated else None,
            )

    def add_offers(self, unit_id: str) -> None:
        for minute in [START, *self.times(4)]:
            for direction in ("inc", "dec"):
                quantities = sorted(self.chance.sample([-50, -20, 0, 30, 60, 100, 130], 3))
                prices = sorted(self.chance.sample(range(-20, 200), 3))
                for quantity, price in zip(quantities, prices, strict=True):
                    pair = {"direction": direction, "quantity": quantity, "price": price}
                    self.add("offers", unit_id=unit_id, effective_time=self.at(minute), **pair)

    def add_periods(self, unit_id: str, unit_type: str) -> None:
        for minute in range(START, END, 30):
            period = {"unit_id": unit_id, "period_start": self.at(minute)}
            if self.chance.random() < 0.98:
                self.add("meter", **period, metered_mwh=self.chance.randrange(6500) / 100)
            if unit_type == "interconnector_residual_capacity":
                trades = {"import_quantity": self.chance.choice(LEVELS), "export_quantity": -self.chance.choice(LEVELS)}
                self.add("interconnector_trades", **period, **trades)


def write_market(folder: Path, seed: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in Market(seed).tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
            writer.writeheader()
            writer.writerows(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="default: 0")
    write_market(**vars(parser.parse_args()))
