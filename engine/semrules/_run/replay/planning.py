"""From spooled input and options to the outline of a run, as `plan` does for records in memory."""

from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import Executor
from datetime import date

from attrs import evolve, frozen

from semrules._errors import Fault, InputError
from semrules._profiling.series import UnitTables
from semrules._run.intake import Terms, admit, vetted
from semrules._run.outline import Outline, days_of, first_warnings
from semrules._run.replay.fleet import Step, Version
from semrules._run.replay.schedule import Schedule, at_the_start
from semrules._run.replay.stock import Stock
from semrules._run.revisions import revision_warnings
from semrules._run.state import State

Window = tuple[date | None, date | None, date | None]  # a day, a start and an end


@frozen
class Planned:
    outline: Outline
    version: Version


def plan_replay(
    stock: Stock,
    terms: Terms,
    window: Window,
    executor: Executor,
    *,
    state: State | None = None,
    period: int | None = None,
    faults: Sequence[Fault] = (),
) -> Planned:
    """`faults` were found elsewhere, and join the run's own so that there is one report."""
    unsound = {fault.unit_id for fault in stock.faults}
    terms, of_options = vetted(evolve(terms, values_checked=not stock.has_bad_values), stock.listed, unsound)
    faults = [*faults, *stock.faults, *of_options]
    unit_ids = (stock.listed if terms.wanted is None else stock.listed.intersection(terms.wanted)) - unsound
    spells = [spell for unit_id in unit_ids for spell in stock.instructed.get(unit_id, ())]
    try:
        days = days_of(terms.calendar, window, spells, state, period, faults)
    except InputError as error:
        raise InputError([*error.faults, *_faults_of_rows(stock, terms, executor)]) from None
    skipped = sorted(stock.unit_ids - stock.listed) if terms.wanted is None else []
    warnings = [*stock.warnings, *first_warnings(days[0].rules, state, unit_ids, skipped)]
    if state:
        earlier = _admitted(stock, terms, unit_ids, state.time.date())
        warnings += revision_warnings(state, earlier, days[0].rules._compiled.clock)
    outline = Outline(days, period, warnings)
    outline.ledger.add_faults(faults)
    return Planned(outline, Version(terms, days[0].start, days[-1].end, period))


def _admitted(stock: Stock, terms: Terms, unit_ids: Collection[str], last_day: date) -> Iterator[UnitTables]:
    """Units with faults are passed over, since the run itself reports those."""
    for unit_id, rows in stock.rows_up_to(last_day, unit_ids):
        if tables := admit(terms, unit_id, rows)[0]:
            yield tables


def _faults_of_rows(stock: Stock, terms: Terms, executor: Executor) -> list[Fault]:
    versions = [Version(terms, 0, 0, None)]
    schedule = Schedule[None](stock, versions, None, executor)
    days = schedule.days([Step(0, 0, True, True)], at_the_start(stock, versions, None), lambda: None)
    return [fault for shards in days for done in shards.values() for fault in done.ledgers[0].faults]
