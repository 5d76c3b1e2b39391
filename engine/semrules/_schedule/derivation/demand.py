"""Schedule Demand, and the quantities of the units that are not optimised."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from attrs import evolve

from semrules._errors import InputError
from semrules._input.schedule_tables import DEMAND_VALUES
from semrules._rules.ruleset import Facts
from semrules._run import plan
from semrules._schedule.derivation.admitting import by_period
from semrules._schedule.derivation.asking import Asker, Notes
from semrules._schedule.derivation.members import Member
from semrules._time import minutes, moment


def schedule_demand(
    notes: Notes, members: Sequence[Member], assume: Mapping[str, str]
) -> tuple[list[float], dict[str, list[float | None]]]:
    demand, bases = _starting_points(notes, members)
    quantities: dict[str, list[float | None]] = {}
    for member in members:
        ask, dispatched = member.ask, _Dispatched(notes, member, assume)
        for period, basis in bases.items():
            facts = _Lazy(**vars(ask.facts(**member.values[period], basis=basis)), _source=dispatched, _period=period)
            if row := ask.row("schedule-contributions", facts, period):
                demand[period] += ask.number(row, row.body.get("add"), facts, None, period)
                if "quantity" in row.body and not member.optimised:
                    own = quantities.setdefault(member.unit_id, [None] * len(demand))
                    own[period] = ask.optional(row, row.body["quantity"], facts, None, period)
        dispatched.report_gaps()
    return demand, quantities


def _starting_points(notes: Notes, members: Sequence[Member]) -> tuple[list[float], dict[int, str]]:
    ask, demand, bases = Asker(notes), [0.0] * notes.horizon.count, {}
    for period, own in enumerate(by_period(notes.data.demand, list(DEMAND_VALUES), notes.horizon, notes.faults)):
        any_metered = any(member.values[period]["metered_mw"] is not None for member in members)
        facts = ask.facts(**own, **notes.horizon.facts(period), any_metered=any_metered)
        if row := ask.row("schedule-demand", facts, period, needed=True):
            demand[period], bases[period] = ask.number(row, row.body["demand"], facts, None, period), row.body["basis"]
    return demand, bases


class _Lazy(Facts):
    @property
    def dispatch_mw(self) -> float:
        return float(self._source.at(self._period))


class _Dispatched:
    """A unit's Dispatch Quantities. It is profiled when the first is asked for."""

    def __init__(self, notes: Notes, member: Member, assume: Mapping[str, str]) -> None:
        self.notes, self.member, self.assume = notes, member, assume
        self.gaps: dict[int | None, str | None] = {}

    def at(self, period: int) -> float:
        if self._profiled is None:
            return 0.0  # a stand-in: the fault has been noted
        level, note = self._profiled.get(self.notes.horizon.time(period), (None, "the unit is not profiled"))
        if level is None:
            self.gaps[period] = note
        return level or 0.0

    def report_gaps(self) -> None:
        if self.gaps:
            causes = ", ".join(dict.fromkeys(filter(None, self.gaps.values())))
            message = f"Schedule Demand needs a Dispatch Quantity{self.notes.when(set(self.gaps))}, but there is none"
            self.member.ask.refuse(self.member.fault(None, f"{message} ({causes})", "Supply what is missing."))

    @cached_property
    def _profiled(self) -> dict[float, tuple[float | None, str | None]] | None:
        notes, member = self.notes, self.member
        instructed = member.view.profiling.model in ("trajectories", "limits")
        if instructed and notes.data._lacks_instructions:
            message = "Schedule Demand needs a Dispatch Quantity, but there is no instructions table"
            member.ask.refuse(member.fault(None, message, "Add one. If nobody was instructed, a header alone will do."))
            return None
        start, end = (moment(notes.horizon.time(period)) for period in (0, notes.horizon.count))
        data = evolve(notes.data, warnings=())
        try:
            run = plan(data, notes.rules, start=start, end=end, units=[member.unit_id], assume=self.assume)
            rows = [row for part in run.parts() for row in part.dispatch_quantities]
        except InputError as error:
            notes.faults += error.faults
            return None
        if instructed:  # the warnings are about instructions, on which no other unit depends
            notes.warnings += run.warnings
        return {minutes(row.period_start): (row.average_mw, row.note) for row in rows}
