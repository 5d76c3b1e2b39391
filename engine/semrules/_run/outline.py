"""What is settled before a run starts: its rules, its days, and its first warnings."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import groupby
from operator import attrgetter

from semrules._errors import Fault, InputError
from semrules._records import Data
from semrules._rules.loading import RuleSet
from semrules._run.notices import Ledger, some
from semrules._run.state import Saved, State, UnitState
from semrules._run.strays import Spell, stray_faults
from semrules._run.window import Calendar, Slice, bounds, check_periods, refusal, slices
from semrules._time import minutes, moment, stamp


class Outline:
    """`warnings` is whole once every day's outcome is in the `ledger`."""

    def __init__(self, days: Sequence[Slice], period: int | None, warnings: Sequence[str]) -> None:
        self.days, self._warnings, self.ledger = days, list(warnings), Ledger()
        self.start, self.end, self.rules = moment(days[0].start), moment(days[-1].end), days[-1].rules
        # Each rule set that the run uses, with the time from which it does.
        self.calendar = tuple((moment(next(group).start), rules) for rules, group in groupby(days, attrgetter("rules")))
        self.period = period or self.rules._compiled.clock.settlement_period

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self._warnings, *self.ledger.sentences())

    def state_of(self, units: Mapping[str, UnitState]) -> State:
        return State(Saved(self.days[-1].end, self.rules.name, self.rules.hash, dict(sorted(units.items()))))


def calendar_of(rules: RuleSet | Mapping[date, RuleSet]) -> Calendar:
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


def check_types(**arguments: object) -> None:
    faults = [
        Fault(message=f"{name} is of type {type(value).__name__}", hint=f"Pass {_ARGUMENTS[name][1]}.")
        for name, value in arguments.items()
        if (value is not None or name == "data") and not isinstance(value, _ARGUMENTS[name][0])
    ]
    if faults:
        raise InputError(faults)


def days_of(
    calendar: Calendar,
    window: tuple[date | None, date | None, date | None],
    spells: Sequence[Spell],
    state: State | None,
    period: int | None,
    faults: Sequence[Fault],
) -> list[Slice]:
    """`window` is a day, a start and an end. If it cannot be had, raises InputError, with the `faults` known so far."""
    day, start, end = window
    if not any(window) and (strays := list(stray_faults(spells, state.time if state else None))):
        raise InputError([*faults, *strays])
    instruction_times = [minutes(time) for spell in spells for time in (spell.first.effective_time, spell.end)]
    try:
        if any(fault.unit_id is None for fault in faults):
            raise InputError([])  # a whole table or an option is in doubt, and profiling would only breed more faults
        first, last = bounds(calendar, day, start, end, instruction_times)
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
        raise InputError([*faults, *(() if faults and not any(window) else error.faults)]) from None
    return days


def first_warnings(
    rules: RuleSet, state: State | None, unit_ids: Collection[str], skipped: Sequence[str]
) -> Iterator[str]:
    if skipped:
        yield f"The units table does not list {len(skipped)} units, which are skipped: {some(skipped, 1000)}."
    if state is None:
        return
    saved = state._saved
    if saved.rules_hash != rules.hash:
        changed = ", with other rows or parameters" if saved.rules_name == rules.name else ""
        yield (
            f"The saved state is from another rule set, {saved.rules_name} ({saved.rules_hash[:12]}){changed}. "
            f"This run carries on from it under {rules.name} ({rules.hash[:12]})."
        )
    if gone := sorted(saved.units.keys() - set(unit_ids)):
        yield f"This run does not profile some units in the saved state, so its own state lacks them: {some(gone)}."
