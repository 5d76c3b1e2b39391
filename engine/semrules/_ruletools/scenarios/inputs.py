"""A scenario's lines as input records, each of which knows its line."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import pairwise
from typing import Any

from attrs import evolve

from semrules._input.columns import PERIOD_TABLES
from semrules._records import Fpn, Frequency, Instruction, InterconnectorTrade, Meter, Offer, Outturn, Source
from semrules._rules.yaml_text import LinedDict
from semrules._ruletools.scenarios.notation import Form, NotationReader
from semrules._ruletools.scenarios.steps import held
from semrules._time import DAY, cut_back, minutes, moment

# A constant reaches this far beyond the window, since profiles look ahead and back.
_MARGIN = 2 * DAY
_EFFECTIVE, _PERIOD = ("effective_time", "time"), ("period_start", "time")

_INSTRUCTION = Form(
    "TIME CODE[/COMBINATION] [LEVEL] [issued=TIME] [until=TIME] [up=RATE] [down=RATE]",
    (_EFFECTIVE, ("code", "code"), ("target_level", "level")),
    2,
    {
        "issued": ("issue_time", "time"),
        "until": ("effective_until", "time"),
        "up": ("dispatch_ramp_up_rate", "number"),
        "down": ("dispatch_ramp_down_rate", "number"),
    },
)
_OUTTURN = Form(
    "TIME [MW] [option=VALUE]...",
    (_EFFECTIVE, ("outturn_availability", "level")),
    1,
    {
        "until": ("end_time", "time"),
        "issued": ("issue_time", "time"),
        "msg": ("outturn_minimum_stable_generation", "number"),
        "min_output": ("outturn_minimum_output", "number"),
        "changed": ("last_status_change_time", "time"),
        "secondary": ("secondary_availability", "number"),
        "rating": ("rating_flag", "primary|secondary"),
    },
)
_OFFER = Form(
    "TIME inc|dec QUANTITY PRICE [until=TIME] [type=default|complex|simple]",
    (_EFFECTIVE, ("direction", "inc|dec"), ("quantity", "number"), ("price", "number")),
    4,
    {"until": ("end_time", "time"), "type": ("offer_type", "default|complex|simple")},
)
_METER = Form("TIME ENERGY", (_PERIOD, ("energy", "number")), 2)
_FREQUENCY = Form(
    "TIME NOMINAL AVERAGE", (_PERIOD, ("nominal_frequency", "number"), ("average_frequency", "number")), 3
)
_TRADE = Form("TIME IMPORT EXPORT", (_PERIOD, ("import_quantity", "number"), ("export_quantity", "number")), 3)
_STRETCH = Form(
    "TIME MW TIME MW on every line, or TIME MW on every line",
    (("from_time", "time"), ("from_mw", "number"), ("to_time", "time"), ("to_mw", "number")),
    4,
)
POINT = Form("TIME MW", (("time", "minutes"), ("mw", "level")), 2)


def instructions(reader: NotationReader, scenario: LinedDict, unit_id: str) -> list[Instruction]:
    found = []
    for line, values in reader.lines(scenario.get("instructions"), _INSTRUCTION):
        code, combination = values.pop("code")
        source = Source(reader.file, line)
        found.append(Instruction(unit_id, code=code, combination_code=combination, source=source, **values))
    return found


def other_tables(
    reader: NotationReader,
    scenario: LinedDict,
    unit_id: str,
    span: tuple[float, float],
    period: int,
    energy_scale: float,
) -> dict[str, list[Any]]:
    """Every table but units and instructions. `span` holds the window."""

    def records(key: str, record: type, form: Form, **more: str) -> list[Any]:
        lines = reader.lines(scenario.get(key), form)
        return [record(source=Source(reader.file, line), **values, **more) for line, values in lines]

    def whole_periods(rows: list[Any]) -> list[Any]:
        """A line is for one settlement period, however far it is from the next."""
        return [evolve(row, end_time=row.period_start + timedelta(minutes=period)) for row in rows]

    start, end = span[0] - _MARGIN, span[1] + _MARGIN
    fpn, outturn, trades = scenario.get("fpn"), scenario.get("outturn"), scenario.get("interconnector_trades")
    stretches = isinstance(fpn, list) and any(len(text.split()) == len(_STRETCH.words) for text in fpn)
    tables = {
        "fpn": records("fpn", Fpn, _STRETCH, unit_id=unit_id)
        if stretches
        else list(_joined(reader, scenario, unit_id, start, end)),
        "outturn": [Outturn(unit_id, moment(start), outturn, source=Source(reader.file, scenario.lines["outturn"]))]
        if isinstance(outturn, int | float)
        else records("outturn", Outturn, _OUTTURN, unit_id=unit_id),
        "offers": records("offers", Offer, _OFFER, unit_id=unit_id),
        "meter": [
            Meter(unit_id, moment(time), energy / energy_scale, source=Source(reader.file, line))
            for line, time, energy in _readings(reader, scenario, span, period)
        ],
        "frequency": records("frequency", Frequency, _FREQUENCY),
        "interconnector_trades": [
            InterconnectorTrade(
                unit_id,
                moment(time),
                max(trades, 0),
                min(trades, 0),
                source=Source(reader.file, scenario.lines["interconnector_trades"]),
            )
            for time in _period_starts(span, period)
        ]
        if isinstance(trades, int | float)
        else records("interconnector_trades", InterconnectorTrade, _TRADE, unit_id=unit_id),
    }
    return tables | {name: whole_periods(tables[name]) for name in PERIOD_TABLES}


def _joined(reader: NotationReader, scenario: LinedDict, unit_id: str, start: float, end: float) -> Iterator[Fpn]:
    """Points joined by straight lines, and flat before the first and after the last."""
    given = scenario.get("fpn")
    if isinstance(given, int | float):
        points = [(scenario.lines["fpn"], start, given)]
    else:
        points = [(line, values["time"], values["mw"]) for line, values in reader.lines(given, POINT)]
        reader.in_order([(line, time) for line, time, _ in points])
    if points:
        points = [(points[0][0], start, points[0][2]), *points, (points[-1][0], end, points[-1][2])]
    for (_, t0, v0), (line, t1, v1) in pairwise(points):
        if t0 < t1 and v0 is not None and v1 is not None:
            yield Fpn(unit_id, moment(t0), v0, moment(t1), v1, source=Source(reader.file, line))


def _period_starts(span: tuple[float, float], period: int) -> range:
    return range(int(cut_back(span[0], period)), int(span[1]) + period, period)


def _readings(
    reader: NotationReader, scenario: LinedDict, span: tuple[float, float], period: int
) -> list[tuple[int, float, float]]:
    given = scenario.get("meter")
    if isinstance(given, int | float | dict):
        starts = _period_starts(span, period)
        spans = held(reader, given, scenario.lines["meter"], (starts.start, starts.stop))
        return [(step.line, time, step.value) for step, start, end in spans for time in starts if start <= time < end]
    return [(line, minutes(values["period_start"]), values["energy"]) for line, values in reader.lines(given, _METER)]
