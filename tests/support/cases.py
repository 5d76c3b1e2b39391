"""Build a one-unit case in memory from terse lines, and read its results in a form that is easy to work out.

A time is `10:05` or `10:05:30` in UTC on DAY, with `-1d` or `+1d` for another day. An instruction is
`TIME CODE[/COMBINATION] [LEVEL] [issued=TIME] [until=TIME] [up=RATE] [down=RATE]`, and `;` parts instructions.
Areas are given in MW-minutes (60 to the MWh), which keeps the working in whole numbers. The units are made up.
"""

import itertools
import re
from datetime import UTC, date, datetime, time, timedelta
from functools import cache

import attrs

import semrules

DAY = date(2025, 2, 11)  # in winter, so Irish time is UTC
UNIT = "U"


def at(text):
    clock, days = re.fullmatch(r"([\d:]+)(?:([+-]\d+)d)?", text).groups()
    return datetime.combine(DAY + timedelta(int(days or 0)), time.fromisoformat(clock), UTC)


def label(moment):
    days = (moment.date() - DAY).days
    return moment.strftime("%H:%M:%S" if moment.second else "%H:%M") + (f"{days:+}d" if days else "")


def unit(unit_type, **technical):
    """A list fills numbered columns: `ramp_up_rate=[5, 2]` gives `ramp_up_rate_1` and `ramp_up_rate_2`."""
    columns = {}
    for name, value in technical.items():
        columns |= {f"{name}_{n}": one for n, one in enumerate(value, 1)} if isinstance(value, list) else {name: value}
    return semrules.Unit(UNIT, unit_type, columns)


def changed(base, **technical):
    return attrs.evolve(base, technical={**base.technical, **unit(base.unit_type, **technical).technical})


def _one_rate(unit_type, rate, **technical):
    names = "loading_rate_hot loading_rate_warm loading_rate_cold ramp_up_rate ramp_down_rate deloading_rate"
    return unit(unit_type, **{name: [rate] for name in names.split()}, **technical)


STEAM = unit(
    "generator",
    maximum_generation=400,
    minimum_stable_generation=100,
    short_term_maximisation_capability=430,
    minimum_on_time=2,
    minimum_off_time=1,
    hot_cooling_boundary=4,
    warm_cooling_boundary=24,
    block_load_flag=True,
    block_load_hot=40,
    loading_rate_hot=[6, 3],
    load_up_break_point_hot=[70],
    block_load_warm=20,
    loading_rate_warm=[2],
    soak_time_warm=[10],
    soak_time_trigger_point_warm=[20],
    block_load_cold=10,
    loading_rate_cold=[1, 2, 4],
    load_up_break_point_cold=[30, 60],
    soak_time_cold=[20, 15],
    soak_time_trigger_point_cold=[30, 100],
    ramp_up_rate=[10, 5, 4, 2, 1],
    ramp_up_break_point=[150, 200, 280, 340],
    dwell_time_up=[10, 6],
    dwell_time_up_trigger_point=[200, 300],
    ramp_down_rate=[2, 4, 5, 10, 20],
    ramp_down_break_point=[140, 220, 270, 320],
    dwell_time_down=[8],
    dwell_time_down_trigger_point=[220],
    deloading_rate=[5, 10],
    deload_break_point=60,
)
PEAKER = _one_rate(
    "generator",
    6,
    registered_capacity=320,
    maximum_generation=300,
    minimum_stable_generation=60,
    short_term_maximisation_capability=330,
    minimum_on_time=1,
    minimum_off_time=1,
)
HYDRO = _one_rate("pumped_storage", 30, maximum_generation=90, minimum_stable_generation=30, pumping_capacity=75)
BATTERY = _one_rate("battery", 10, maximum_generation=50, minimum_stable_generation=0, battery_storage_capacity=-40)
DEMAND = unit(
    "demand_side", dispatchable_quantity=24, maximum_ramp_up_rate=4, maximum_ramp_down_rate=2, minimum_down_time=0.5
)
WIND = unit("wind", registered_capacity=110, maximum_generation=110)
SOLAR = attrs.evolve(WIND, unit_type="solar")
MERCHANT_WIND = attrs.evolve(WIND, priority_dispatch=False)

_OPTIONS = {
    "issued": ("issue_time", at),
    "until": ("effective_until", at),
    "up": ("dispatch_ramp_up_rate", float),
    "down": ("dispatch_ramp_down_rate", float),
}


def instruction(line):
    when, codes, *words = line.split()
    code, _, combination = codes.partition("/")
    fields = {"combination_code": combination or None}
    for word in words:
        key, _, value = word.rpartition("=")
        name, parse = _OPTIONS[key] if key else ("target_level", float)
        fields[name] = parse(value)
    return semrules.Instruction(UNIT, at(when), code, **fields)


def _corners(levels):
    """A number is that level from two days before DAY to two days after. Text is `TIME MW; TIME MW; ...`."""
    if levels is None:
        return []
    if not isinstance(levels, str):
        levels = f"00:00-2d {levels}; 00:00+3d {levels}"
    return [(at(when), float(mw)) for when, mw in map(str.split, levels.split(";"))]


def offers(when, *bands):
    """One set, from a (quantity, incremental price, decremental price) for each band."""
    return [
        semrules.Offer(UNIT, at(when), direction, quantity, price)
        for quantity, inc, dec in bands
        for direction, price in (("inc", inc), ("dec", dec))
    ]


def data(plant, lines="", *, fpn=None, availability=None, outturn=(), **tables):
    """The FPN joins its corners with straight lines, and availability steps at each of its own."""
    corners = _corners(fpn)
    return semrules.Data(
        units=plant if isinstance(plant, list) else [plant],
        instructions=[instruction(line) for line in lines.split(";") if line.strip()],
        fpn=[semrules.Fpn(UNIT, *a, *b) for a, b in itertools.pairwise(corners) if a[0] < b[0]],
        outturn=[*(semrules.Outturn(UNIT, *corner) for corner in _corners(availability)), *outturn],
        **tables,
    )


@cache
def rules(**parameters):
    return semrules.load_rules("npdr-draft", parameters=parameters)


def run(case, window=None, *, parameters=None, **options):
    """`window` is `FROM TO`, and by default DAY."""
    span = dict(zip(("start", "end"), map(at, window.split()), strict=True)) if window else {"day": DAY}
    return semrules.profile(case, rules(**parameters or {}), **span | options)


def path(result):
    """The Uninstructed Imbalance profile as `TIME MW; ...`, from its first move to its last, true corners only."""
    points = list(dict.fromkeys((p.time, round(p.mw, 4)) for p in result.profiles if p.profile == "uninstructed"))
    kept = []
    for t, mw in points:
        if len(kept) > 1:
            (t0, mw0), (t1, mw1) = kept[-2:]
            if abs((mw1 - mw0) * (t - t1).total_seconds() - (mw - mw1) * (t1 - t0).total_seconds()) < 1e-6:
                kept.pop()
        kept.append((t, mw))
    if len(kept) > 1 and kept[0][1] == kept[1][1]:
        kept.pop(0)
    if len(kept) > 1 and kept[-1][1] == kept[-2][1]:
        kept.pop()
    return "; ".join(f"{label(t)} {mw + 0:g}" for t, mw in kept)


def area(mwh):
    return None if mwh is None else round(mwh * 60, 3)


def period(result, start):
    (row,) = (row for row in result.dispatch_quantities if row.period_start == at(start))
    return row


def areas(result, starts):
    return [area(period(result, start).quantity_mwh) for start in starts.split()]


def _name(row):
    return f"{label(row.effective_time)} {row.combination_code or row.code}"


def _accepted(result, start):
    return [row for row in result.acceptances if row.period_start == at(start)]


def volumes(result, start):
    """Each acceptance's offers plus bids in one period, over all bands."""
    totals = {}
    for row in _accepted(result, start):
        totals[_name(row)] = totals.get(_name(row), 0) + row.offer_mwh + row.bid_mwh
    return {name: area(total) for name, total in totals.items()}


def bands(result, start, name):
    """One acceptance in one period, as {band: (volume, price)}. It must not both offer and bid in a band."""
    rows = [row for row in _accepted(result, start) if _name(row) == name]
    assert not any(row.offer_mwh and row.bid_mwh for row in rows)
    return {
        row.band: (area(row.offer_mwh), row.offer_price) if row.offer_mwh else (area(row.bid_mwh), row.bid_price)
        for row in rows
    }


def outcomes(result, name):
    return sorted(row.outcome for row in result.decisions if _name(row) == name)
