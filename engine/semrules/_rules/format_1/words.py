"""The keys, facts and unit data that format 1 knew by other names, and the names that were free in it."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from semrules._rules.document_edits import Edit, Insert, KeyPath, Rename, Replace
from semrules._rules.expressions import FACT_HINTS, PARAMETER_PREFIX
from semrules._rules.format_1.rows import WrittenRow, items, mapping
from semrules._rules.kinds import KINDS
from semrules._rules.spec import Assignments, Expr, ListOf, Record, Spec
from semrules._rules.text import RuleText

FACTS = {"marks": "labels", "is_part": "is_part_of_split", "before_run": "before_window", "seen": "earlier_codes"}
KEYS = {
    "mark": "add_label",
    "repeats": "also_merges_results",
    "counts_from_here": "ignored_still_counts",
    "until": "step_1_ends",
}

# Every fact of format 1. A parameter could have any other name, including those that facts have taken since.
_RESERVED = """
    actual_availability any_metered arrival availability availability_level availability_mwh average_availability
    average_frequency average_minimum_output average_minimum_stable_generation band basis before_run bid_price
    brought_forward carried_forward closing code cost_of_running day_in_steps day_metered_mwh day_periods
    demand_control difference_mwh direction dispatch_mw dispatch_ramp_down_rate dispatch_ramp_up_rate dwell_time
    effective_until elapsed energy_cost engineering_limit_mw export_capacity_holding forecast_availability
    forecast_demand forecast_minimum_output forecast_minimum_stable_generation forecast_output fpn fpn_level fpn_mwh
    from_mw from_time has_periods highest_level highest_maximum import_capacity_holding in_overlap instructed
    interconnector_export interconnector_import is_part issue_time last last_is_open last_status_change_time
    last_target last_time level lowest_level lowest_limit lowest_minimum marginal_cost marks maximum_export_capacity
    maximum_import_capacity maximum_level merged_with meter metered_mw metered_mwh minimum_level minimum_revenue
    modified_nomination no_load_cost nominal_frequency nominated_quantity offer_direction offer_price opposite_count
    other_target pair_count pair_number parent_arrival partner_issue_time partner_target pause_end period_hours
    period_minutes previous previous_price previous_profile previous_target previous_to_mw previous_to_time
    previous_value price profile pseudo pseudo_time quantity quantity_mwh quantity_replaced ramp_time random
    received run_type seen shadow_price side single_ramp_down single_ramp_up start_cost start_period start_up_cost
    starting starting_level stop_period target time time_of_day time_off time_on to_mw to_time tolerance_over_mw
    tolerance_under_mw trigger uplift value warmth with_instruction
"""

_QUOTED_OR_NAME = re.compile(r"""'[^']*'|"[^"]*"|[A-Za-z_][\w.]*""")


def names_of(head: Mapping[str, Any], base: RuleText) -> tuple[dict[str, str], list[Edit]]:
    """What each name in an expression becomes, and the edits to the declarations in ruleset.yaml."""
    declared = mapping(head.get("parameters"))
    names = {old: new for old, new in FACTS.items() if old not in base.parameters and old not in declared}
    edits: list[Edit] = []
    for name in [*base.parameters, *declared]:
        if (name in FACT_HINTS or name in base.outputs) and name not in _RESERVED.split():
            names[name] = PARAMETER_PREFIX + name
            if name not in base.parameters and {"value"} == mapping(declared[name]).keys() & {"value", "qualified"}:
                edits.append(Insert(("parameters", name, "value"), "qualified", True))
    renamed = {entry.data["formerly"]: name for name, entry in base.unit_data.items() if "formerly" in entry.data}
    for name, data in mapping(head.get("unit_data")).items():
        is_taken = name in base.inputs or (name in base.unit_data and "since" in base.unit_data[name].data)
        if is_taken and name not in renamed:
            renamed[name] = f"own_{name}"
        if name in renamed and "formerly" not in data:
            edits += [Rename(("unit_data", name), renamed[name]), Insert(("unit_data", name, "type"), "formerly", name)]
    return names | {f"unit.{old}": f"unit.{new}" for old, new in renamed.items()}, edits


def respelt(expression: Any, names: Mapping[str, str]) -> Any:
    if not isinstance(expression, str):
        return expression
    return _QUOTED_OR_NAME.sub(lambda found: names.get(found[0], found[0]), expression)


def row_edits(row: WrittenRow, names: Mapping[str, str]) -> Iterator[Edit]:
    kind = KINDS[row.kind]
    yield from _expression_edits(row.data.get("when"), (*row.path, "when"), names)
    match = mapping(row.data.get("match"))
    for fact in match:
        if fact in FACTS and FACTS[fact] not in match:
            yield Rename((*row.path, "match", fact), FACTS[fact])
    for outcome in mapping(row.data.get("unreachable")):
        if (new := respelt(outcome, names)) != outcome:
            yield Rename((*row.path, "unreachable", outcome), new)
    for index, key in enumerate(items(row.data.get("remove"))):
        if (new := respelt_key(str(key))) != str(key):
            yield Replace((*row.path, "remove", index), new)
    yield from _edits(kind.keys, row.data, row.path, names)
    if kind.then:
        yield from _edits(kind.then, row.then, (*row.path, "then"), names)


def _edits(spec: Spec, value: Any, path: KeyPath, names: Mapping[str, str]) -> Iterator[Edit]:
    match spec:
        case Expr():
            yield from _expression_edits(value, path, names)
        case ListOf():
            for index, item in enumerate(items(value)):
                yield from _edits(spec.item, item, (*path, index), names)
        case Assignments():
            for key, item in mapping(value).items():
                if spec.to == "unit." and f"unit.{key}" in names:
                    yield Rename((*path, key), names[f"unit.{key}"].removeprefix("unit."))
                yield from _expression_edits(item, (*path, key), names)
        case Record():
            for key, item in mapping(value).items():
                name = key
                if key not in spec.fields and KEYS.get(key) in spec.fields and KEYS[key] not in value:
                    name = KEYS[key]
                    yield Rename((*path, key), name)
                if name in spec.fields:
                    yield from _edits(spec.fields[name], item, (*path, key), names)


def _expression_edits(value: Any, path: KeyPath, names: Mapping[str, str]) -> Iterator[Edit]:
    for index, item in enumerate(items(value)):
        yield from _expression_edits(item, (*path, index), names)
    if (new := respelt(value, names)) != value:
        yield Replace(path, new)


def respelt_key(dotted: str) -> str:
    """A key such as `then.until`, in the present words."""
    return ".".join((KEYS | FACTS).get(step, step) for step in dotted.split("."))
