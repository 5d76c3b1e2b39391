"""One unit's day from a reconciliation, as a scenario that expects the published figures."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Final

import yaml

from semrules._analysis.reconcile.comparison import AGREES, DIFFERS, ReconciledFigure
from semrules._analysis.reconcile.reconciliation import Reconciliation
from semrules._errors import SemrulesError
from semrules._profiling.series import UnitTables
from semrules._records import Data, Unit
from semrules._ruletools.scenarios import load_suite, run_case
from semrules._ruletools.scenarios.schema import FORMAT, REGISTRATION
from semrules._ruletools.scenarios.writing import NotationWriter
from semrules._run.relevance import admit_sound_rows
from semrules._run.run import Run
from semrules._run.sources import unpacked_rows
from semrules._run.window import Slice, day_containing
from semrules._time import DAY, minutes, moment
from semrules._version import __version__

_WORKING: Final = "The expected values are the published ones. semrules {} gave others from this input, so it fails."
_OUR_ROUNDING: Final = 1e-5  # MWh, by which a sum of our rounded figures may vary


class NotSaved(Exception):
    """There is no difference that a scenario can show. The message says why."""


def differing_day(found: Reconciliation, file: Path, rules_folder: Path | None) -> str:
    """The text for `file`, of the day with the largest difference, an unexplained one if there is any.

    `rules_folder` is that of the rule set, unless it is a shipped one. Raises NotSaved.
    """
    differences = [(row, section.run) for section in found._sections for row in section.having(DIFFERS)]
    if not differences:
        raise NotSaved("no figure differs")
    worst, run = min(differences, key=lambda one: (one[0].cause is not None, -abs(one[0].difference_mwh or 0)))
    day = next(day for day in run.days if minutes(worst.period_start) < day.end)
    rows = [
        row
        for section in found._sections
        if section.run is run
        for row in section.having(AGREES, DIFFERS)
        if row.unit_id == worst.unit_id and day.start <= minutes(row.period_start) < day.end
    ]
    rows.sort(key=lambda row: row.period_start)
    writer = NotationWriter(day_containing(run.terms.calendar, day.start))
    scenario = {
        "format": FORMAT,
        "title": f"{worst.unit_id} on {writer.day}, against the published results",
        "working": _WORKING.format(__version__),
        "rules": str(rules_folder.resolve()) if rules_folder else day.rules.name,
        **({"parameters": overrides} if (overrides := day.rules._overrides) else {}),
        "day": writer.day.isoformat(),
        "window": [writer.word(run.start), writer.word(moment(day.end))],
        "period": run.period,
        **_inputs(_tables_of(run, worst.unit_id), run, day, writer),
    }
    _check_gives_ours({**scenario, "tolerance": _OUR_ROUNDING, "expect": _expected(rows, "ours_mwh", writer)})
    if rules_folder:
        scenario["rules"] = f"./{Path(os.path.relpath(rules_folder, file.parent)).as_posix()}"
    # A sum of published rows has a wider tolerance than a scenario can give it, so one that needs it is left out.
    telling = [row for row in rows if row.outcome == DIFFERS or abs(row.difference_mwh or 0) <= found.tolerance]
    # Where two rows contradict each other, the later is kept, and that must be the one that differs.
    telling.sort(key=lambda row: (row.period_start, row.outcome == DIFFERS))
    return _text({**scenario, "tolerance": found.tolerance, "expect": _expected(telling, "published_mwh", writer)})


def _tables_of(run: Run, unit_id: str) -> UnitTables:
    """As the run took them: with any assumed combination codes, and without what was issued too late."""
    tables, _, _ = admit_sound_rows(run.terms, unit_id, unpacked_rows(run.source, unit_id))
    assert tables, "a unit that has figures has no faults"
    return tables


def _inputs(tables: UnitTables, run: Run, day: Slice, writer: NotationWriter) -> dict[str, Any]:
    """The rows that can bear on the window. A profile looks up to a day ahead."""
    since, until = moment(minutes(run.start) - DAY), moment(day.end + DAY)

    def within(rows: Sequence[Any], start: str, end: str | None = None) -> list[Any]:
        def ends(row: Any) -> datetime:
            return (getattr(row, end) if end else None) or until

        kept = [row for row in rows if getattr(row, start) < until and ends(row) >= since]
        return sorted(kept, key=lambda row: getattr(row, start))

    data = Data(
        instructions=within(tables.instructions, "effective_time"),
        fpn=within(tables.fpn, "from_time", "to_time"),
        outturn=within(tables.outturn, "effective_time", "end_time"),
        offers=within(tables.offers, "effective_time"),
        meter=within(tables.meter, "period_start", "period_start"),
        interconnector_trades=within(tables.interconnector_trades, "period_start", "period_start"),
    )
    units = [row.record for row in tables.units]
    later = list(_changes(units))
    return {"unit": _columns(units[0]), **({"later": later} if later else {}), **writer.tables(data)}


def _columns(unit: Unit) -> dict[str, Any]:
    registered = {name: value for name in REGISTRATION if (value := getattr(unit, name)) is not None}
    return {**registered, **unit.technical}


def _changes(units: Sequence[Unit]) -> Iterator[dict[str, Any]]:
    for before, after in pairwise(units):
        old, new = _columns(before), _columns(after)
        if changed := {name: new.get(name) for name in {**old, **new} if old.get(name) != new.get(name)}:
            yield {"trading_day": str(after.trading_day), **changed}


def _expected(rows: Sequence[ReconciledFigure], figure: str, writer: NotationWriter) -> dict[str, Any]:
    if rows[0].side is None:
        return {"quantities": {writer.word(row.period_start): getattr(row, figure) for row in rows}}
    volumes = defaultdict[str, dict[str, float]](dict)
    for row in rows:
        volumes[writer.line(row.period_start, price=row.price)][str(row.side)] = getattr(row, figure)
    return {"volumes": dict(volumes)}


def _text(scenario: dict[str, Any]) -> str:
    return yaml.safe_dump(scenario, sort_keys=False, width=120, allow_unicode=True)


def _check_gives_ours(scenario: dict[str, Any]) -> None:
    """A scenario that gave a third figure would send its reader after the wrong difference."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "trial.scenario.yaml")
        path.write_text(_text(scenario), encoding="utf-8")
        try:
            suite = load_suite([path])
        except SemrulesError as error:
            raise NotSaved(f"a scenario cannot hold this input ({error.faults[0].message})") from None
    if not all(run_case(case, suite.rules[case.rules]).passed for case in suite.cases):
        raise NotSaved(
            "it would not give the same figures, since they rest on something that it cannot hold, such as saved "
            "state, a change of rule set or a declared input"
        )
