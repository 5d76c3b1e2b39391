"""The report for other programs."""

from typing import Any

from attrs import asdict

from semrules._analysis.amounts import MEASURES, ComparedOutput, ImpactTotals, OutputTotal
from semrules._formatting import picked
from semrules._ruletools.diff.causes import DifferenceCause
from semrules._ruletools.diff.headline import headline
from semrules._ruletools.diff.impact import Impact
from semrules._ruletools.diff.rule_diff import ChangeDetail, RuleDiff, WitnessSearch
from semrules._ruletools.diff.wording import cause_text
from semrules._run.output.results import left_out_document

FORMAT_VERSION = 1
_INSTRUCTION = ("code", "combination_code", "effective_time", "target_level", "pseudo", "file", "line")
_ACTIVITY = ("old", "new", "units", "differing_units", "why_not", "picks_as_before", "overwritten_by")
_DECISION = ("effective_time", "outcome", "rule", "citation", "profiled_level", "rules_applied")


def _search(search: WitnessSearch) -> dict[str, Any]:
    return {
        "result": "none found" if search.scenario is None else "found",
        "tried": search.tried,
        "scenario": search.scenario,
        "differences": [dict(zip(("label", "old_mwh", "new_mwh"), one, strict=True)) for one in search.differences],
        "saved": search.saved,
        "never_given": search.never_given,
    }


def _item(item: ChangeDetail) -> dict[str, Any]:
    change = item.change
    sides = {"old": (change.old, item.old, item.old_place), "new": (change.new, item.new, item.new_place)}
    return {
        "kind": change.kind,
        "table": change.table,
        "id": change.id,
        "cites": item.cites or None,
        "fields": change.fields,
        **{
            side: entry and {"origin": entry.origin, "position": place and place.position, "content": form}
            for side, (entry, form, place) in sides.items()
        },
        "decided": item.decided,
        "activity": item.activity and picked(item.activity, _ACTIVITY),
        "witness": item.search and _search(item.search),
    }


def _cause(cause: DifferenceCause) -> dict[str, Any]:
    document: dict[str, Any] = {"kind": cause.kind, "says": cause_text(cause), "changes": cause.changes}
    if decisions := cause.decisions:
        document["instruction"] = picked(decisions.instruction, _INSTRUCTION)
        document["moved"] = decisions.moved
        document["old"] = decisions.old and picked(decisions.old, _DECISION)
        document["new"] = decisions.new and picked(decisions.new, _DECISION)
    if divergence := cause.divergence:
        acceptance = divergence.acceptance and dict(zip(("code", "effective_time"), divergence.acceptance, strict=True))
        document |= {"time": divergence.time, "acceptance": acceptance}
        document |= {"old": divergence.old and asdict(divergence.old), "new": divergence.new and asdict(divergence.new)}
    return document


def _output_total(column: ComparedOutput, total: OutputTotal) -> dict[str, Any]:
    return {
        **picked(column.output, ("name", "per", "unit", "adds_up")),
        **picked(column, ("in_old", "in_new")),
        **picked(total, ("old", "new", "change")),
        "differing_periods": total.differing,
        "periods_left_out": total.left_out,
    }


def _totals(totals: ImpactTotals) -> dict[str, Any]:
    document: dict[str, Any] = {"periods": totals.periods, "differing_periods": totals.differing}
    document["reshared_periods"] = totals.reshared
    for name, one in zip(MEASURES, totals.sums, strict=True):
        figures = {"old": one.old, "new": one.new, "change": one.new - one.old, "gross": one.gross}
        known = {key: round(value, 6) + 0.0 if one.compared else None for key, value in figures.items()}
        document[name] = {**known, "periods_left_out": one.left_out}
    if outputs := totals.notable_outputs:
        document["outputs"] = [_output_total(column, own) for column, own in outputs.items()]
    return document


def _impact(impact: Impact) -> dict[str, Any]:
    return {
        "window": {"start": impact.start, "end": impact.end, "period_minutes": impact.period},
        "notes": impact.notes,
        "totals": _totals(impact.totals),
        "units": [{"unit_id": unit_id, **_totals(totals)} for unit_id, totals in impact.units.items()],
        "periods": [
            {
                "unit_id": one.unit_id,
                "period_start": one.period_start,
                "old": one.old._asdict(),
                "new": one.new._asdict(),
                "change": one.change._asdict(),
                "cause": _cause(one.cause),
            }
            for one in impact.differences
        ],
        "output_periods": [
            {"name": one.column.output.name, **picked(one, ("unit_id", "period_start", "old", "new", "change"))}
            for one in impact.output_differences
        ],
        "warnings": impact.warnings,
        "left_out": left_out_document(impact.left_out),
    }


def document(report: RuleDiff) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "summary": headline(report),
        "old": {"name": report.old.name, "hash": report.old.hash},
        "new": {"name": report.new.name, "hash": report.new.hash},
        "seed": report.seed,
        "changes": [_item(item) for item in report.items],
        "impact": report.impact and _impact(report.impact),
    }
