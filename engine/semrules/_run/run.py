"""Plan a run, and give its results part by part."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from functools import cached_property
from itertools import groupby
from operator import attrgetter

from semrules._errors import Fault, InputError
from semrules._quantities.volumes import Window
from semrules._records import Data
from semrules._rules.loading import RuleSet
from semrules._run.day import Notice, Part
from semrules._run.decisions import in_order, real_decision
from semrules._run.intake import Intake, take_in
from semrules._run.notices import Notices, some
from semrules._run.state import Saved, State
from semrules._run.unit import UnitRun
from semrules._run.window import YEARS, Calendar, Slice, bounds, check_periods, in_minutes, refusal, slices
from semrules._time import minutes, moment, stamp

_NOT_SAVED = "The saved state has nothing for the unit, so it starts from its latest instruction."


class Run:
    """`parts` does the work, once. After its last part, `warnings` and `state` are ready."""

    def __init__(
        self,
        intake: Intake,
        days: Sequence[Slice],
        period: int | None,
        state: State | None,
        warnings: Sequence[str],
        detail: bool = False,
    ) -> None:
        self._intake, self._days, self._period, self._warnings = intake, days, period, list(warnings)
        self._notices, self._resuming, self._detail = Notices(), state is not None, detail
        first, last = days[0].start, days[-1].end
        self.start, self.end, self.rules = moment(first), moment(last), days[-1].rules
        # Each rule set that the run uses, with the time from which it does.
        self.calendar = tuple((moment(next(group).start), rules) for rules, group in groupby(days, attrgetter("rules")))
        self.period = period or self.rules._book.clock.settlement_period
        self.unit_ids = tuple(intake.tables)
        saved = state._saved.units if state else {}
        self._units = {
            unit_id: UnitRun(tables, intake.set_aside.get(unit_id, ()), saved.get(unit_id), first, last)
            for unit_id, tables in intake.tables.items()
        }
        self._skipped = [fates for unit_id, fates in intake.set_aside.items() if unit_id not in self._units and fates]
        self.size = len(days) * len(self._units) + len(self._skipped)

    def parts(self) -> Iterator[Part]:
        """Day by day, and within a day by unit. Raises InputError at the end, with every fault that was met."""
        faults: dict[object, Fault] = {fault: fault for fault in self._intake.faults}
        for rules, start, end in self._days:
            window = Window(start, end, self._period or rules._book.clock.settlement_period)
            for unit in self._units.values():
                outcome = unit.day(rules._book, window, self._intake.frequencies, self._detail)
                for fault in outcome.faults:  # one cell can fail many moves
                    faults.setdefault((fault.unit_id, fault.file, fault.line, fault.column), fault)
                if self._resuming and unit.state is None and unit.checkpoint:
                    self._notices.add([Notice(_NOT_SAVED, unit.tables.unit_id)])
                self._notices.add(outcome.notices)
                self._notices.watch(outcome.part)
                yield outcome.part
        if faults:
            raise InputError(faults.values())
        for fates in self._skipped:
            yield Part(decisions=tuple(sorted((real_decision(self.rules._book, f) for f in fates), key=in_order)))

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self._warnings, *self._notices.sentences())

    @cached_property
    def state(self) -> State:
        units = {unit_id: saved for unit_id, unit in self._units.items() if (saved := unit.saved())}
        return State(Saved(self._days[-1].end, self.rules.name, self.rules.hash, units))


def _state_warnings(state: State, rules: RuleSet, unit_ids: Sequence[str]) -> Iterator[str]:
    saved = state._saved
    if saved.rules_hash != rules.hash:
        changed = ", with other rows or parameters" if saved.rules_name == rules.name else ""
        yield (
            f"The saved state is from another rule set, {saved.rules_name} ({saved.rules_hash[:12]}){changed}. "
            f"This run carries on from it under {rules.name} ({rules.hash[:12]})."
        )
    if gone := sorted(saved.units.keys() - set(unit_ids)):
        yield f"This run does not profile some units in the saved state, so its own state lacks them: {some(gone)}."


def _calendar(rules: RuleSet | Mapping[date, RuleSet]) -> Calendar:
    if isinstance(rules, RuleSet):
        return [(date.min, rules)]
    entries = rules.items() if isinstance(rules, Mapping) else ()
    if not entries or not all(type(day) is date and isinstance(one, RuleSet) for day, one in entries):
        raise refusal("the rules are not a rule set", "Pass what load_rules returns, or a mapping from dates to those.")
    return sorted(rules.items())


_ARGUMENTS: Mapping[str, tuple[type, str]] = {
    "data": (Data, "a Data, such as read_data returns"),
    "day": (date, "a datetime.date"),
    "start": (date, "a datetime.date or datetime.datetime"),
    "end": (date, "a datetime.date or datetime.datetime"),
    "assume": (Mapping, "a mapping from codes to combination codes"),
    "state": (State, "a State, such as State.from_json returns"),
    "as_of": (datetime, "a datetime.datetime"),
}


def _check_types(**arguments: object) -> None:
    faults = [
        Fault(message=f"{name} is of type {type(value).__name__}", hint=f"Pass {_ARGUMENTS[name][1]}.")
        for name, value in arguments.items()
        if (value is not None or name == "data") and not isinstance(value, _ARGUMENTS[name][0])
    ]
    if faults:
        raise InputError(faults)


def plan(
    data: Data,
    rules: RuleSet | Mapping[date, RuleSet],
    *,
    day: date | None = None,
    start: date | None = None,
    end: date | None = None,
    units: Iterable[str] | None = None,
    assume: Mapping[str, str] | None = None,
    state: State | None = None,
    as_of: datetime | None = None,
    period: int | None = None,
    faults: Iterable[Fault] = (),
    detail: bool = False,
) -> Run:
    """`faults` are those that the reader found. They join the run's own, so that there is one report.

    With `detail`, each part of a profiled unit carries the curves behind its rows.
    """
    _check_types(data=data, day=day, start=start, end=end, assume=assume, state=state, as_of=as_of)
    known, calendar = list(faults), _calendar(rules)
    wanted = None if units is None else [units] if isinstance(units, str) else list(units)
    cutoff = None if as_of is None else moment(in_minutes(as_of))
    intake = take_in(data, calendar, wanted, assume or {}, cutoff, known)
    times = (row.effective_time for row in data.instructions if row.unit_id in intake.tables)
    try:
        if any(fault.unit_id is None for fault in intake.faults):
            raise InputError([])  # a whole table or an option is in doubt, and profiling would only breed more faults
        first, last = bounds(calendar, day, start, end, [minutes(time) for time in times if time.year in YEARS])
        if state and day is None and start is None and first < state._saved.cut < last:
            first = state._saved.cut
        days = list(slices(calendar, first, last))
        check_periods(days, period)
        if state and state._saved.cut != first:
            message = f"the saved state is from {stamp(state._saved.cut)}, but the window starts at {stamp(first)}"
            hint = "Start the window where the saved run ended, or use the state of the run that ended here."
            raise InputError([Fault(file=state._file, message=message, hint=hint)])
    except InputError as error:
        # With no window given and no sound unit, the lack of a window is a symptom.
        symptom = intake.faults and day is None and start is None and end is None
        raise InputError([*intake.faults, *(() if symptom else error.faults)]) from None
    warnings = list(data.warnings)
    if intake.skipped_units:
        names = some(intake.skipped_units, 1000)
        warnings.append(f"The units table does not list {len(intake.skipped_units)} units, which are skipped: {names}.")
    if state:
        warnings += _state_warnings(state, days[0].rules, list(intake.tables))
    return Run(intake, days, period, state, warnings, detail)
