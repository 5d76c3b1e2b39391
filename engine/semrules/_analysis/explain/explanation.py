"""Put one period's explanation together."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from attrs import asdict, evolve

from semrules._analysis.explain import instructions
from semrules._analysis.explain.records import Accepted, Balance, Explanation, Quantity, Rule, total
from semrules._analysis.explain.scene import Scene
from semrules._analysis.explain.segments import baseline_segments, profile_segments
from semrules._analysis.explain.volumes import acceptances
from semrules._analysis.explain.words import figure, lacking
from semrules._profiling.periods import Period
from semrules._results import DispatchQuantity
from semrules._rounding import rounded
from semrules._rules.ruleset import CompiledRules
from semrules._rules.spec import Formula
from semrules._run.detail import Detail
from semrules._run.output.cells import time_text
from semrules._time import moment


def _noted(compiled: CompiledRules, row: DispatchQuantity) -> Iterator[str]:
    """A sentence for each word of the row's note."""
    starts = {rule.body.get("note"): rule for rule in reversed(compiled.table("start").rows)}
    for word in (row.note or "").split():
        if rule := starts.get(word):
            yield f"Note {word}: {rule.says} [{rule.ref}: {rule.cites}]"
        else:
            yield f"Note {word}: {lacking([word.removeprefix('no_')])} for some or all of the period."


def _replacement(formula: Formula, period: Period, length: int) -> str:
    names = sorted(name for name in formula.names - {formula.text, "quantity_mwh"} if hasattr(period, name))
    values = [(name, value) for name in names if isinstance(value := getattr(period, name), float)]
    given = "".join(f", with {name} = {figure(value)}" for name, value in values)
    result = "is unknown" if period.quantity_mwh is None else f"is {figure(period.quantity_mwh)} MWh"
    sentence = f"The area is replaced by {formula.text}{given}, which {result}"
    whole = period.end - period.start
    if length == whole or period.quantity_mwh is None:
        return f"{sentence}."
    return f"{sentence} for the settlement period. This period takes {length}/{figure(whole)} of that."


def _quantity(scene: Scene, start: float) -> Quantity:
    (row,) = [row for row in scene.part.dispatch_quantities if row.period_start == moment(start)]
    segments = profile_segments(scene, start, start + scene.period)
    period, rules = scene.settled(start)
    notes = list(_noted(scene.compiled, row))
    replacing = [ref for ref in rules if "quantity_mwh" in scene.compiled.rows[ref].body.get("set", ())]
    if period and replacing:
        notes.insert(
            0, _replacement(scene.compiled.rows[replacing[-1]].body["set"]["quantity_mwh"], period, scene.period)
        )
    area = total(segment.mwh for segment in segments)
    return Quantity(segments, area, replacing[-1] if replacing else None, rules, row, tuple(notes))


def _balance(scene: Scene, detail: Detail, quantity: Quantity, accepted: Sequence[Accepted], start: float) -> Balance:
    segments = baseline_segments(scene, detail.baseline, start, start + scene.period)
    fpn = total(segment.mwh for segment in segments)
    unknown = any(row.offer_mwh is None for one in accepted for row in one.rows)
    volume = None if unknown else total(strip.mwh for one in accepted for strip in one.strips)
    mwh = quantity.row.quantity_mwh
    if quantity.replaced_by is None:
        mwh = quantity.area_mwh  # not yet rounded
    difference = total([fpn, volume, None if mwh is None else -mwh])
    row = next((row for row in scene.part.imbalances if row.period_start == moment(start)), None)
    return Balance(segments, fpn, volume, difference, row.cause if row else None, row.rule if row else None)


def _why_no_acceptances(scene: Scene, detail: Detail) -> str | None:
    formula = scene.view.formula("baseline")
    if not scene.compiled.table("acceptances").rows:
        return "This rule set has no acceptances."
    if formula is None:
        return "These rules give this kind of unit no acceptances."
    if scene.part.acceptances:
        return None
    if not (baseline := scene.plant.whole(formula, scene.view)):
        return "The input has no FPN for this unit, and no default for one, so acceptances cannot be worked out."
    if (first := baseline[0][0]) >= detail.window.end:
        begins = f"{moment(first):%Y-%m-%d %H:%M}"
        return f"The input has no FPN for this unit before {begins}, so acceptances cannot be worked out."
    return None


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def explain(scene: Scene, start: float) -> Explanation:
    end, detail, rows = start + scene.period, scene.part.detail, scene.compiled.rows
    quantity, accepted, balance, note = None, tuple[Accepted, ...](), None, None
    if detail is None:
        note = "The unit is not profiled, so it has no Dispatch Quantity and no acceptances."
    else:
        quantity = _quantity(scene, start)
        if (note := _why_no_acceptances(scene, detail)) is None:
            accepted = tuple(acceptances(scene, detail.acceptances, detail.window, start))
            balance = _balance(scene, detail, quantity, accepted, start)
    found = Explanation(
        scene.plant.unit_id,
        scene.view.record.unit_type,
        moment(start),
        moment(end),
        scene.view.profiling.ref if scene.view.profiling else None,
        instructions.earlier(scene, accepted, start),
        instructions.within(scene, start, end),
        quantity,
        accepted,
        balance,
        (note,) if note else (),
        {},
    )
    named = sorted(rows.keys() & set(_texts(asdict(found))))
    return evolve(found, cited={ref: Rule(rows[ref].says, rows[ref].cites) for ref in named})


def _plain(_record: object, _field: object, value: object) -> object:
    if isinstance(value, datetime):
        return time_text(value)
    return rounded(value) if isinstance(value, float) else value


def document(explanation: Explanation) -> dict[str, Any]:
    """As JSON takes it, rounded as the tables are."""
    return asdict(explanation, value_serializer=_plain)
