"""Plan a run: settle its rules, its days and its first warnings, wherever its input is held."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from datetime import date, datetime
from itertools import chain
from typing import Protocol, runtime_checkable

from attrs import evolve

from semrules._curves import FOREVER
from semrules._errors import Fault, InputError
from semrules._formatting import some
from semrules._input.columns import squash
from semrules._plain import plain
from semrules._profiling.series import UnitTables
from semrules._records import Data
from semrules._rules.loading import RuleSet, warnings_of
from semrules._run.day import EVERY_TABLE, Wanted
from semrules._run.gaps import absent_units, far_instructions, missing_days
from semrules._run.intake import Terms, frequencies_of, inputs_of, vetted
from semrules._run.job import JobSettings
from semrules._run.register import borrowed_offers, unused_units
from semrules._run.relevance import admit_sound_rows, sorted_faults
from semrules._run.revisions import revision_warnings
from semrules._run.run import Run, parts_of, profiled_units, run_span
from semrules._run.sound_units import leave_out_faulty_units
from semrules._run.sources import InputInMemory, InputSource, Span, unpacked_rows
from semrules._run.state import State
from semrules._run.strays import InstructionSpell, stray_faults
from semrules._run.window import Calendar, Slice, bounds, check_periods, refusal, slices
from semrules._time import minutes, stamp
from semrules._warnings import Incomplete

WindowOptions = tuple[date | None, date | None, date | None]  # a day, a start and an end


def plan_run(
    source: InputSource,
    terms: Terms,
    window: WindowOptions,
    executor: Executor | None = None,
    *,
    state: State | None = None,
    period: int | None = None,
    wanted: Wanted = EVERY_TABLE,
    faults: Sequence[Fault] = (),
    keep_going: bool = False,
) -> Run:
    """`faults` were found elsewhere, and join the run's own so that there is one report."""
    window, period = (plain(window[0]), plain(window[1]), plain(window[2])), _whole_minutes(period)
    faulty = {fault.unit_id for fault in source.faults}
    terms = evolve(terms, values_checked=source.values_checked, spacings=source.spacings)
    terms, of_options = vetted(terms, source.listed, faulty)
    staying = [*(terms.units or ()), *(state._saved.units if state else ())]
    unused = unused_units(source.extent, terms.rule_sets, terms.units_to_run, staying)
    source.listed, source.unit_ids = source.listed - unused.unit_ids, source.unit_ids - unused.idle
    terms = evolve(terms, has_window=any(window), unused_units=unused.unit_ids)
    in_input = sorted_faults(source.faults, source.listed, terms)
    faults = [*faults, *in_input.firm, *of_options]
    unit_ids = profiled_units(source, terms)
    spells = [] if any(window) else source.spells(unit_ids)
    if strays := list(stray_faults(spells, state.time if state else None)):
        raise InputError([*faults, *strays, *_faults_of_rows(source, terms, executor)])
    try:
        days = _days(terms.calendar, window, spells, state, period, faults)
    except InputError as error:
        faults += _faults_of_rows(source, terms, executor)
        # With no window given and no sound unit, the lack of a window is a symptom.
        raise InputError([*faults, *(() if faults and not any(window) else error.faults)]) from None
    run = Run(source, terms, days, period, state, wanted)
    run.log.add_faults(faults)
    run.log.add_harmless(chain(in_input.of_other_units, *in_input.timed.values()))
    unlisted = source.unit_ids - source.listed - unused.skipped - {fault.unit_id for fault in in_input.firm}
    skipped = sorted(map(str, unlisted)) if terms.units_to_run is None else []
    start, end = days[0].start, days[-1].end
    run.first_warnings += warnings_of(rules for _, rules in terms.calendar)
    run.first_warnings += [*source.warnings, *unused.warnings, *borrowed_offers(source.extent, unit_ids, days)]
    run.first_warnings += missing_days(source.extent, terms.calendar, start, end)
    run.first_warnings += far_instructions(spells or source.spells(unit_ids), start, end)
    run.first_warnings += absent_units(source.extent, days[0].rules._compiled, unit_ids)
    run.first_warnings += _first_warnings(days[0].rules, state, unit_ids, skipped)
    earlier = _tables_before(source, terms, unit_ids, start)
    run.first_warnings += revision_warnings(state, earlier, days[0].rules._compiled.clock)
    if keep_going:
        leave_out_faulty_units([run], executor)
    return run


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
    faults: Sequence[Fault] = (),
    detail: bool = False,
    keep_going: bool = False,
    executor: Executor | None = None,
) -> Run:
    """Plan a run over records. `faults` are the reader's. With `detail`, each part keeps the stages behind it."""
    check_types(data=data, day=day, start=start, end=end, assume=assume, state=state, as_of=as_of, executor=executor)
    terms = Terms.of(calendar_of(rules), units, assume, as_of)
    source, wanted = InputInMemory(data, inputs_of(terms.calendar), faults), Wanted(keep_stages=detail)
    return plan_run(
        source, terms, (day, start, end), executor, state=state, period=period, wanted=wanted, keep_going=keep_going
    )


def calendar_of(rules: RuleSet | Mapping[date, RuleSet]) -> Calendar:
    if isinstance(rules, RuleSet):
        return [(date.min, rules)]
    entries = rules.items() if isinstance(rules, Mapping) else ()
    if not entries or not all(type(day) is date and isinstance(one, RuleSet) for day, one in entries):
        raise refusal("the rules are not a rule set", "Pass what load_rules returns, or a mapping from dates to those.")
    return sorted(rules.items())


@runtime_checkable
class _Submitting(Protocol):
    """All that a run asks of an executor, which need not be a subclass of Executor."""

    def submit(self) -> object: ...


_ARGUMENTS: Mapping[str, tuple[type, str]] = {
    "data": (Data, "a Data, such as read_data returns"),
    "day": (date, "a datetime.date"),
    "start": (date, "a datetime.date or datetime.datetime"),
    "end": (date, "a datetime.date or datetime.datetime"),
    "assume": (Mapping, "a mapping from codes to combination codes"),
    "state": (State, "a State, such as State.from_json returns"),
    "executor": (_Submitting, "a concurrent.futures.Executor, such as ProcessPoolExecutor(4)"),
    "at": (datetime, "a datetime.datetime"),
    "as_of": (datetime, "a datetime.datetime"),
}


def check_types(**arguments: object) -> None:
    faults = [
        Fault(message=f"{name} is of type {type(value).__name__}", hint=f"Pass {_ARGUMENTS[name][1]}.")
        for name, value in arguments.items()
        if value is not None or name in ("data", "at")
        if isinstance(value, type) or not isinstance(plain(value), _ARGUMENTS[name][0])
    ]
    if faults:
        raise InputError(faults)


def refuse_unused(when: str, **arguments: object) -> None:
    """Raises InputError for each argument that is not None."""
    if given := [name for name, value in arguments.items() if value is not None]:
        raise InputError(Fault(message=f"{name} has no use {when}", hint="Leave it out.") for name in given)


def _whole_minutes(period: object) -> int | None:
    if period is None:
        return None
    if type(number := plain(period)) not in (int, float) or number % 1:
        raise refusal(f"period is {period!r}, of type {type(period).__name__}", "Pass a whole number of minutes.")
    return int(number)


def _days(
    calendar: Calendar,
    window: WindowOptions,
    spells: Sequence[InstructionSpell],
    state: State | None,
    period: int | None,
    faults: Sequence[Fault],
) -> list[Slice]:
    day, start, end = window
    if any(fault.unit_id is None for fault in faults):
        raise InputError([])  # a whole table or an option is in doubt, and profiling would only breed more faults
    instruction_times = [minutes(time) for spell in spells for time in (spell.first.effective_time, spell.end)]
    first, last = bounds(calendar, day, start, end, instruction_times)
    if state and day is None and start is None and first < state._saved.cut < last:
        first = state._saved.cut
    days = list(slices(calendar, first, last))
    check_periods(days, period)
    if state and state._saved.cut != first:
        message = f"the saved state is from {stamp(state._saved.cut)}, but the window starts at {stamp(first)}"
        hint = "Start the window where the saved run ended, or use the state of the run that ended here."
        raise InputError([Fault(file=state._file, message=message, hint=hint)])
    return days


def _faults_of_rows(source: InputSource, terms: Terms, executor: Executor | None) -> list[Fault]:
    """For a run that cannot start: jobs with no days, which only check the rows."""
    settings = JobSettings(terms, start=0, end=0, period=None, wanted=EVERY_TABLE, days=(), frequencies={})
    results = run_span(source, None, [settings], Span(0, 0), parts_of, executor, lambda: None, {})
    _, faults = frequencies_of(terms, source.frequency(-FOREVER, FOREVER))
    return [*faults, *(fault for result in results.values() for fault in result.logs[0].faults)]


def _tables_before(source: InputSource, terms: Terms, unit_ids: Iterable[str], time: float) -> Iterator[UnitTables]:
    """Units with faults are passed over, since the run itself reports those."""
    for unit_id in unit_ids:
        tables, _, _ = admit_sound_rows(terms, unit_id, unpacked_rows(source, unit_id, time))
        if tables:
            yield tables


def _misspelt(skipped: Iterable[str], unit_ids: Iterable[str]) -> Iterator[str]:
    """Only spaces and punctuation count, since the ids of different units often differ by one digit."""
    listed = {squash(unit_id): unit_id for unit_id in unit_ids}
    if pairs := [f"{one!r} for {listed[key]}" for one in skipped if (key := squash(one)) and key in listed]:
        yield Incomplete(f"Some skipped rows may be a listed unit's, with its id misspelt: {some(pairs)}.")


def _first_warnings(
    rules: RuleSet, state: State | None, unit_ids: Collection[str], skipped: Sequence[str]
) -> Iterator[str]:
    if skipped:
        count = "1 unit, which is" if len(skipped) == 1 else f"{len(skipped)} units, which are"
        yield f"The units table does not list {count} skipped: {some(skipped, 1000)}."
        yield from _misspelt(skipped, unit_ids)
    if state is None:
        return
    saved = state._saved
    if any(unit.fingerprint is None for unit in saved.units.values()):
        yield Incomplete(
            "The saved state is from semrules 0.1.0, and may carry results that have since been corrected, above all "
            "the acceptances of a unit under a limit. To be sure, run the earlier days again without it."
        )
    if saved.rules_hash != rules.hash:
        changed = ", with other rows or parameters" if saved.rules_name == rules.name else ""
        yield (
            f"The saved state is from another rule set, {saved.rules_name} ({saved.rules_hash[:12]}){changed}. "
            f"This run carries on from it under {rules.name} ({rules.hash[:12]})."
        )
    if afresh := sorted(set(saved.left_out).intersection(unit_ids)):
        yield Incomplete(
            f"The run that saved the state left out {some(afresh, 1000)} for faults. Such a unit starts afresh from "
            "this input alone, so its results may be wrong. Mend the faults, and run that window again."
        )
    if gone := sorted(saved.units.keys() - set(unit_ids)):
        yield f"This run does not profile some units in the saved state, so its own state lacks them: {some(gone)}."
