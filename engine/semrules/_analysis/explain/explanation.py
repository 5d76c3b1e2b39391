"""Put one period's explanation together."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from attrs import asdict, evolve

from semrules._analysis.explain import instructions
from semrules._analysis.explain.days import DayToExplain
from semrules._analysis.explain.outputs import named_values, worked_outputs
from semrules._analysis.explain.records import Accepted, Balance, ExplainedPeriod, ExplainedQuantity, Rule, total
from semrules._analysis.explain.segments import baseline_segments, profile_segments
from semrules._analysis.explain.totals import explained_totals
from semrules._analysis.explain.volumes import acceptances, submitted_acceptances
from semrules._analysis.explain.words import WHY_UNKNOWN, figure, input_name, lacking
from semrules._formatting import time_text
from semrules._profiling.day import UnitDay
from semrules._profiling.outputs import SettlementPeriod
from semrules._profiling.pipeline import ProfiledDay
from semrules._profiling.previous import NO_PREVIOUS_PERIOD
from semrules._profiling.technical_data import TechnicalData
from semrules._profiling.totals import NO_WHOLE_DAY, OF_UNIT
from semrules._results import DispatchQuantity
from semrules._rounding import rounded
from semrules._rules.functions import TIMES_WITHIN
from semrules._rules.outputs import further_outputs
from semrules._rules.ruleset import AnyRow, CompiledRules
from semrules._rules.vocabulary.acceptances import ACCEPTANCES
from semrules._rules.vocabulary.motion import START
from semrules._rules.vocabulary.quantities import PERIODS, PREVIOUS, QUANTITY
from semrules._rules.vocabulary.units import UNIT_DATA
from semrules._run.day import Part
from semrules._run.totals import Members
from semrules._time import minutes, moment


def _noted(rules: CompiledRules, row: DispatchQuantity) -> Iterator[str]:
    """A sentence for each word of the row's note."""
    noting: dict[str | None, AnyRow] = {rule.action.note: rule for rule in reversed(rules.table(PERIODS).rows)}
    noting |= {rule.action.note: rule for rule in reversed(rules.table(START).rows)}
    for word in (row.note or "").split():
        if rule := noting.get(word):
            yield f"Note {word}: {rule.says} [{rule.ref}: {rule.cites}]"
        elif word == NO_PREVIOUS_PERIOD:
            yield f"Note {word}: a row reads the period before, which is not in this run or in a state that it resumes."
        elif word == f"no_{TIMES_WITHIN}":
            yield f"Note {word}: a row measures between times that are out of order, or outside the period."
        elif word in WHY_UNKNOWN:
            yield f"Note {word}: {WHY_UNKNOWN[word]}."
        elif word == NO_WHOLE_DAY:
            yield f"Note {word}: a total is over the Settlement Day, and the run covers only a part of that."
        elif OF_UNIT in word:
            note, _, unit_id = word.partition(OF_UNIT)
            lack = f"{unit_id} has no {input_name(note.removeprefix('no_'))}"
            why = f"for {unit_id} {WHY_UNKNOWN[note]}" if note in WHY_UNKNOWN else lack
            yield f"Note {word}: a total across units is unknown, since {why}."
        elif (output := word.removeprefix(f"no_{PREVIOUS}")) != word:
            yield f"Note {word}: {output} is unknown in the period before."
        else:
            yield f"Note {word}: {lacking([word.removeprefix('no_')])} for some or all of the period."


def _replacement(rules: CompiledRules, period: SettlementPeriod, length: int) -> str:
    working = next(one for one in reversed(period.sheet.workings) if one.name == QUANTITY)
    formula, mwh, facts = working.row.action.set[QUANTITY], period.facts.results[QUANTITY], period.facts
    values = {name: value for name, value in named_values(rules, working, period.sheet).items() if name != formula.text}
    given = "".join(f", with {name} = {figure(value)}" for name, value in values.items() if isinstance(value, float))
    result = "is unknown" if mwh is None else f"is {figure(mwh)} MWh"
    sentence = f"The area is replaced by {formula.text}{given}, which {result}"
    whole = facts.end - facts.start
    if length == whole or mwh is None:
        return f"{sentence}."
    return f"{sentence} for the settlement period. This period takes {length}/{figure(whole)} of that."


def _quantity(stages: ProfiledDay, row: DispatchQuantity, index: int) -> ExplainedQuantity:
    day, period = stages.day, stages.quantities[index].settlement_period
    segments = profile_segments(day, stages.uninstructed, day.window.start_of(index), day.window.start_of(index + 1))
    notes, replaced_by = list(_noted(day.rules, row)), period.replaced_by if period else None
    if period and replaced_by:
        notes.insert(0, _replacement(day.rules, period, day.window.period))
    if day.window.period != day.settlement_periods.period and any(further_outputs(day.rules).values()):
        notes.append("Outputs are shown for the whole settlement period. This period takes a share of any that add up.")
    return ExplainedQuantity(
        segments=segments,
        area_mwh=total(segment.mwh for segment in segments),
        replaced_by=replaced_by.ref if replaced_by else None,
        rules=tuple(rule.ref for rule in period.rows) if period else (),
        row=row,
        notes=tuple(notes),
        outputs=tuple(worked_outputs(day.rules, period.sheet)) if period else (),
    )


def _balance(subject: DayToExplain, quantity: ExplainedQuantity, accepted: Sequence[Accepted], start: float) -> Balance:
    segments = baseline_segments(subject.day, start, start + subject.day.window.period)
    fpn = total(segment.mwh for segment in segments)
    unknown = any(row.offer_mwh is None for one in accepted for row in one.rows)
    volume = None if unknown else total(strip.mwh for one in accepted for strip in one.strips)
    mwh = quantity.row.quantity_mwh if quantity.replaced_by else quantity.area_mwh  # the latter is not yet rounded
    difference = total([fpn, volume, None if mwh is None else -mwh])
    row = next((row for row in subject.part.imbalances if row.period_start == moment(start)), None)
    return Balance(segments, fpn, volume, difference, row.cause if row else None, row.rule if row else None)


def _why_no_acceptances(day: UnitDay, part: Part) -> str | None:
    if not day.rules.table(ACCEPTANCES).rows:
        return "This rule set has no acceptances."
    if day.data.profiling.baseline is None:
        return "These rules give this kind of unit no acceptances."
    if part.acceptances:
        return None
    if not day.baseline:
        return "The input has no FPN for this unit, and no default for one, so acceptances cannot be worked out."
    if (first := day.baseline[0].start) >= day.window.end:
        begins = f"{moment(first):%Y-%m-%d %H:%M}"
        return f"The input has no FPN for this unit before {begins}, so acceptances cannot be worked out."
    return None


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def _rules_that_changed(rules: CompiledRules, in_force: Iterable[TechnicalData]) -> tuple[str, ...]:
    """The unit-data rows that set a number or follow the outturn. The rest only sort units into kinds."""
    applied = {ref for data in in_force for ref in data.rules}
    return tuple(
        row.ref
        for row in rules.table(UNIT_DATA).rows
        if row.ref in applied
        and (
            any(rules.unit_facts[name] in ("number", "numbers") for name in row.action.set)
            or any(name.startswith("outturn.") for name in row.names)
        )
    )


def explain_period(subject: DayToExplain, start: float, members: Members | None = None) -> ExplainedPeriod:
    """Totals across units are explained only if their `members` are given."""
    day, stages, rows = subject.day, subject.part.stages, subject.day.rules.rows
    end, index = start + day.window.period, int(start - day.window.start) // day.window.period
    quantity, accepted, balance, note = None, tuple[Accepted, ...](), None, None
    if stages is None:
        note = "The unit is not profiled, so it has no Dispatch Quantity and no acceptances."
    else:
        quantity = _quantity(stages, subject.part.dispatch_quantities[index], index)
        if (note := _why_no_acceptances(day, subject.part)) is None:
            accepted = tuple(acceptances(stages, index))
            balance = _balance(subject, quantity, accepted, start)
        if submitted := tuple(submitted_acceptances(stages, index, accepted)):
            accepted, note = (*accepted, *submitted), None
    period = stages.quantities[index].settlement_period if stages else None
    found = ExplainedPeriod(
        unit_id=day.unit.unit_id,
        unit_type=day.data.record.unit_type,
        period_start=moment(start),
        period_end=moment(end),
        profiling_rule=day.data.profiling_rule,
        earlier_instructions=instructions.earlier(subject, accepted, start),
        instructions=instructions.within(subject, start, end),
        quantity=quantity,
        acceptances=accepted,
        balance=balance,
        notes=(note,) if note else (),
        cited={},
        totals=tuple(explained_totals(day.rules, period, members)) if period and members is not None else (),
    )
    instructed = (minutes(row.effective_time) for row in found.earlier_instructions)
    in_force = [*map(day.unit.data_at, instructed), *day.unit.data_over(start, end)]
    found = evolve(found, unit_data_rules=_rules_that_changed(day.rules, in_force))
    named = sorted(rows.keys() & set(_texts(asdict(found))))
    return evolve(found, cited={ref: Rule(rows[ref].says, rows[ref].cites) for ref in named})


def _plain(_record: object, _field: object, value: object) -> object:
    if isinstance(value, datetime):
        return time_text(value)
    return rounded(value) if isinstance(value, float) else value


def document(explanation: ExplainedPeriod) -> dict[str, Any]:
    """As JSON takes it, rounded as the tables are."""
    return asdict(explanation, value_serializer=_plain)
