"""The totals across units that a period was given, and the units that made each up."""

from collections.abc import Iterator

from semrules._analysis.explain.records import ExplainedTotal, TotalMember
from semrules._profiling.outputs import SettlementPeriod
from semrules._profiling.totals import Figure, group_of
from semrules._rules.outputs import outputs_of
from semrules._rules.ruleset import CompiledRules
from semrules._rules.totals import totals_of
from semrules._run.totals import Members


def explained_totals(rules: CompiledRules, period: SettlementPeriod, members: Members) -> Iterator[ExplainedTotal]:
    for name, total in totals_of(rules).items():
        own = members.get((name, group_of(total, period.facts.unit)), {})
        value, note = _value_and_note(period.totals[name])
        yield ExplainedTotal(
            name=name,
            of=total.of,
            by=total.by,
            group=period.facts.unit[total.by] if total.by else None,
            over=total.over,
            take=total.take,
            unit=outputs_of(rules.text)[total.of].unit,
            value=value,
            note=note,
            members=tuple(TotalMember(unit_id, *_value_and_note(figure)) for unit_id, figure in own.items()),
        )


def _value_and_note(figure: Figure) -> tuple[float | None, str | None]:
    return (None, figure) if isinstance(figure, str) else (figure, None)
