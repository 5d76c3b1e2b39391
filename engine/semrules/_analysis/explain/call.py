"""The public call `explain`, and its result."""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from functools import partial
from typing import Final

from attrs import asdict, field, frozen

from semrules._analysis.explain.days import days_to_explain
from semrules._analysis.explain.explanation import document, explain_period
from semrules._analysis.explain.records import ExplainedPeriod
from semrules._analysis.explain.text import as_text
from semrules._errors import InputError
from semrules._formatting import json_text, printable_lines, time_text
from semrules._plain import plain
from semrules._records import Data
from semrules._rules.loading import RuleSet
from semrules._run.output.results import library_options, run_record
from semrules._run.planning import calendar_of, check_types, plan
from semrules._run.run import Run, add_up_totals
from semrules._run.state import State
from semrules._run.window import YEARS, day_containing, in_minutes, refusal
from semrules._time import cut_back, moment

FORMAT_VERSION: Final = 1


@frozen(kw_only=True)
class Explanation(ExplainedPeriod):
    """The instructions, rules and sums behind one unit's Dispatch Quantity and acceptances in one period.

    `quantity.row` is the period's `DispatchQuantity`. Each item of `acceptances` has `Acceptance` records as `rows`.
    """

    start: datetime  # of the run
    end: datetime
    warnings: tuple[str, ...]  # about the whole run, so they may not touch this period
    _day: date | None = field(repr=False)  # the window, if that was given or chosen as one day
    _text: str = field(repr=False)
    _document: Mapping[str, object] = field(repr=False)

    def to_text(self) -> str:
        """What `semrules explain` prints, apart from the warnings and the command that gives the same numbers."""
        return self._text

    def to_json(self) -> str:
        """What `semrules explain --format json` prints, apart from that command."""
        return json_text(self._document)


def explain(
    data: Data,
    rules: RuleSet | Mapping[date, RuleSet],
    *,
    unit: str,
    at: datetime,
    day: date | None = None,
    start: date | datetime | None = None,
    end: date | datetime | None = None,
    assume: Mapping[str, str] | None = None,
    state: State | None = None,
    as_of: datetime | None = None,
    period: int | None = None,
) -> Explanation:
    """Explain the period of `unit` that contains the time `at`.

    The other arguments are those of `profile`, which gives the same numbers. If no window is given, it is the one
    that `profile` would choose for this unit, or else the day of `at`. Raises InputError.
    """
    check_types(at=at)
    if plain(at).year not in YEARS:
        raise refusal(f"the time to explain is outside the years {YEARS[0]} to {YEARS[-1]}", "Check its date.")
    time = in_minutes(plain(at))
    planned = partial(
        plan, data, rules, units=[unit], assume=assume, state=state, as_of=as_of, period=period, detail=True
    )
    run = planned(day=day, start=start, end=end) if day or start or end else _default_run(planned, time)
    if run is None:
        day = day_containing(calendar_of(rules), time)
        run = planned(day=day)
    if not run.start <= moment(time) < run.end:
        window = f"{time_text(run.start)} to {time_text(run.end)}"
        raise refusal(f"{time_text(moment(time))} is outside the window, {window}", "Give a time within it.")
    totals = add_up_totals(run, None, lambda: None, time)
    (subject,) = days_to_explain(run.parts(), time, time)
    found = explain_period(subject, cut_back(time, subject.day.window.period), totals.members)
    options = library_options(run.terms, (day, start, end), state, period, *data._read_with)
    record = run_record(run, run.source.hashes, options)
    lines = [
        f"{found.unit_id} ({found.unit_type}), {found.period_start:%Y-%m-%d %H:%M} to {found.period_end:%H:%M} UTC",
        *as_text(found, subject.day.rules),
        "",
        f"Rules: {subject.day.rules.text.name}. Window: {time_text(run.start)} to {time_text(run.end)}.",
    ]
    return Explanation(
        **asdict(found, recurse=False),
        start=run.start,
        end=run.end,
        warnings=run.warnings,
        day=day,
        text=printable_lines(lines),
        document={**record, "format_version": FORMAT_VERSION, **document(found)},
    )


def _default_run(planned: Callable[[], Run], time: float) -> Run | None:
    """The run that `profile` would make with no window, unless that misses the time."""
    try:
        run = planned()
    except InputError as error:
        # A unit with no instructions gives no window. Only a stray date would not be found again with a day given.
        if any(fault.column == "effective_time" for fault in error.faults):
            raise
        return None
    return run if run.start <= moment(time) < run.end else None
