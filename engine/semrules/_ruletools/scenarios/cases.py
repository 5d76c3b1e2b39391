"""One scenario, as a case for each version that it is written for."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from semrules._errors import Fault, suggest
from semrules._records import Data
from semrules._rules.loading import RuleSet
from semrules._rules.yaml_text import LinedDict
from semrules._ruletools.scenarios import inputs
from semrules._ruletools.scenarios.expectations import read_expect, times_named, with_outputs
from semrules._ruletools.scenarios.notation import NotationError, NotationReader, midnight, read_day, read_time
from semrules._ruletools.scenarios.readings import readings_of
from semrules._ruletools.scenarios.records import WITHOUT_A_RUN, Case, Expectation, Market
from semrules._ruletools.scenarios.schema import COLUMNS, ENERGY_SCALES, FIGURES, OF_A_SCHEDULE, OF_A_UNIT
from semrules._ruletools.scenarios.units import unit_rows
from semrules._time import DAY, minutes, moment

DEFAULT_DAY = date(2024, 1, 15)  # in winter, when Irish time is UTC
DEFAULT_TOLERANCE = 0.001
_LONGEST_DAYS = 400
_NEED_NO_RUN = ("fault", *WITHOUT_A_RUN)
_OF_A_RUN = ("others", "window", "period", "as_of")
_OF_A_PROFILE = ("fpn", "frequency", "readings", *_OF_A_RUN, "profile", *WITHOUT_A_RUN, *COLUMNS)

_Expected = dict[str, Expectation | None]


def cases_of(
    scenario: LinedDict, file: str, versions: Mapping[str, RuleSet], named: Mapping[str, LinedDict], faults: list[Fault]
) -> Iterator[Case]:
    """`versions` are keyed by what loads them, and `named` are the units that the scenario may name."""
    reader, scale = _reader(scenario, file, faults), ENERGY_SCALES[scenario.get("energy", "MWh")]
    columns = {name for rules in versions.values() for name in rules._compiled.unit_columns if not name.endswith("_N")}
    declared = {name: one for rules in versions.values() for name, one in rules._compiled.inputs.items()}
    columns |= {name for name, one in declared.items() if one.is_by_unit_and_day}
    if _mixes_kinds(reader, scenario):
        return
    is_schedule = "schedule" in scenario
    units = [] if is_schedule else unit_rows(reader, scenario, named, columns)
    unit_id = units[0].unit_id if units else ""
    others = scenario.get("others", {})
    if unit_id in others:
        reader.refuse(others.lines[unit_id], f"{unit_id} is the id of the scenario's own unit", "Use another.")
    instructions = inputs.instructions(reader, scenario, unit_id)
    expected = _by_version(reader, scenario, [rules.name for rules in versions.values()], scale)
    first = midnight(reader.day)
    times = [time for row in instructions if (time := minutes(row.effective_time)) >= first]
    times += [time for subjects in expected.values() for time in times_named(subjects.values(), first)]
    window = as_of = None
    with reader.at(scenario.lines.get("window", scenario.line)):
        window = _window(scenario, reader.day, times)
    if "as_of" in scenario:
        with reader.at(scenario.lines["as_of"]):
            as_of = moment(read_time(scenario["as_of"], reader.day))
    parameters = scenario.get("parameters", {})
    for source, rules in versions.items():
        for name in parameters.keys() - rules.parameters.keys():
            message = f"{rules.name} has no parameter {name!r}"
            reader.refuse(parameters.lines[name], message, suggest(name, rules.parameters))
        period = max(1, int(parameters.get("settlement_period") or rules._compiled.clock.settlement_period))
        span = window or (first - (1 + scenario.get("days_before", 0)) * DAY, first + 2 * DAY)
        data: Data
        if is_schedule:
            from semrules._ruletools.scenarios.market_inputs import market_data

            data = market_data(reader, scenario, named, columns, span, period, scale)
        else:
            tables = defaultdict[str, list[Any]](list, units=list(units), instructions=list(instructions))
            for own_id, own in ((unit_id, scenario), *others.items()):
                if own is not scenario:
                    tables["units"] += unit_rows(reader, own, named, columns, own_id)
                    tables["instructions"] += inputs.instructions(reader, own, own_id)
                for name, rows in inputs.other_tables(reader, own, own_id, span, period, scale).items():
                    tables[name] += rows
                tables["readings"] += readings_of(reader, own, declared, own_id, span, period)
            data = Data(**tables)  # type: ignore[arg-type]
        yield Case(
            title=scenario["title"],
            working=scenario.get("working", "").strip(),
            file=file,
            line=scenario.lines["title"],
            version=rules.name,
            rules=source,
            parameters=tuple(sorted(parameters.items())),
            data=data,
            day=reader.day,
            window=window,
            widen="window" not in scenario,
            period=scenario.get("period"),
            as_of=as_of,
            assume=tuple((code.upper(), other.upper()) for code, other in scenario.get("assume", {}).items()),
            energy_scale=scale,
            tolerance=scenario.get("tolerance", DEFAULT_TOLERANCE),
            expected=tuple(with_outputs(reader, one, rules._compiled) for one in expected[rules.name].values() if one),
            units=(unit_id,) if others else None,
            market=_market(scenario, expected[rules.name]) if is_schedule else None,
        )


def _market(scenario: LinedDict, expected: _Expected) -> Market:
    days_before = scenario.get("days_before", 0)
    return Market(scenario["schedule"], days_before, needs_solver=bool(days_before or expected.get("results")))


def _mixes_kinds(reader: NotationReader, scenario: LinedDict) -> bool:
    """Refuses each key that belongs to the other kind of scenario, which would otherwise be passed over."""
    sound_so_far = len(reader.faults)
    if "schedule" not in scenario:
        foreign, hint = {*OF_A_SCHEDULE, *FIGURES}, "Give the run type, as `schedule: ex-ante`."
    else:
        foreign, hint = {*OF_A_UNIT, *_OF_A_PROFILE}, "A schedule gives each unit's data under `units`."
        if "units" not in scenario:
            reader.refuse(scenario.lines["schedule"], "'units' is missing", hint)
    for part in filter(None, (scenario, scenario.get("expect"), *scenario.get("expect_for", {}).values())):
        for key in sorted(foreign.intersection(part)):
            message = f"`{key}` has no use here {'with' if 'schedule' in scenario else 'without'} `schedule`"
            reader.refuse(part.lines[key], message, "Remove it." if key in _OF_A_PROFILE else hint)
    return len(reader.faults) > sound_so_far


def _reader(scenario: LinedDict, file: str, faults: list[Fault]) -> NotationReader:
    reader = NotationReader(file, DEFAULT_DAY, faults)
    if "day" in scenario:
        with reader.at(scenario.lines["day"]):
            return NotationReader(file, read_day(scenario["day"]), faults)
    return reader


def _by_version(
    reader: NotationReader, scenario: LinedDict, names: Sequence[str], scale: float
) -> dict[str, _Expected]:
    sound_so_far = len(reader.faults)
    common = read_expect(reader, scenario.get("expect"), scale)
    own: dict[str, _Expected] = {name: {} for name in names}
    for key, expect in scenario.get("expect_for", {}).items():
        line, subjects = scenario["expect_for"].lines[key], read_expect(reader, expect, scale)
        for name in map(str.strip, key.split(",")):
            if name not in own:
                reader.refuse(line, f"{name!r} is not among this scenario's `rules`", suggest(name, names))
            elif twice := sorted(own[name].keys() & subjects.keys()):
                reader.refuse(line, f"`{twice[0]}` is given twice for {name}", "Keep one.")
            else:
                own[name] |= subjects
    found = {name: common | subjects for name, subjects in own.items()}
    if len(reader.faults) > sound_so_far:
        return found
    for name, subjects in found.items():
        told = [subject for subject, expectation in subjects.items() if expectation]
        if not told:
            which = f" of {name}" if any(any(other.values()) for other in found.values()) else ""
            options = "a profile, quantities, acceptances, decisions, imbalances, warnings, checks or a fault"
            options = "inputs, results, warnings or a fault" if "schedule" in scenario else options
            hint = f"Under `expect`, give {options}."
            reader.refuse(scenario.lines["title"], f"this scenario expects nothing{which}", hint)
        elif (fault := subjects.get("fault")) and set(told).difference(_NEED_NO_RUN):
            if own[name].get("fault") and not any(v for k, v in own[name].items() if k not in _NEED_NO_RUN):
                # This version alone stops, so what the others give is beside the point.
                found[name] = {subject: subjects.get(subject) for subject in _NEED_NO_RUN}
            else:
                reader.refuse(fault.line, "a run that stops at a fault has no results", "Expect one or the other.")
    return found


def _window(scenario: LinedDict, day: date, times: Sequence[float]) -> tuple[float, float] | None:
    given = scenario.get("window")
    if given == "day" or (given is None and not times):
        return None
    if given is None:
        start, end = min(times), max(times)
    elif isinstance(given, list) and len(given) == 2:
        start, end = (read_time(text, day) for text in given)
        if end <= start:
            raise NotationError("the window is empty", "Make it end after it starts. Add +1 for the next day.")
    else:
        raise NotationError("this is not a window", "Write two times, like [10:00, 12:00], or the word `day`.")
    if end - start > _LONGEST_DAYS * DAY:
        raise NotationError(f"the window is over {_LONGEST_DAYS} days long", "Check `day` and the times.")
    return start, end
