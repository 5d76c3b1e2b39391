"""The instructions at one effective time: sort them, choose among them, merge them and put them in order."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from math import inf
from typing import Any, NamedTuple

from semrules._profiling.plant import GeneratorUnit
from semrules._profiling.situation import Situation
from semrules._records import Instruction
from semrules._rules.kinds import ANY
from semrules._rules.ruleset import Codes, CompiledRules, Facts, InstructionCode, Row, Table
from semrules._time import minutes

NO_CODES: Codes = frozenset()


class Directive(NamedTuple):
    """An instruction on its way through the rules. The fields are named as the facts are."""

    record: Instruction
    kind: InstructionCode
    time: float
    issue_time: float
    target: float | None
    dispatch_ramp_up_rate: float | None
    dispatch_ramp_down_rate: float | None
    effective_until: float | None
    merged_with: Codes = NO_CODES
    trail: tuple[str, ...] = ()  # the rules that have acted on it
    is_sequel: bool = False

    def facts(self, plant: GeneratorUnit) -> Facts:
        return Situation(**self._asdict(), code=self.kind.codes, plant=plant, unit=plant.view(self.time).facts)


class Fate(NamedTuple):
    """What became of an instruction. `reason` stands in where no rule decided."""

    record: Instruction
    outcome: str
    rule: str | None
    trail: tuple[str, ...] = ()
    level: float | None = None
    reason: str | None = None


def _number(value: float | None) -> float | None:
    return None if value is None else float(value)


def directive(compiled: CompiledRules, record: Instruction, time: float) -> Directive:
    kind = compiled.codes[record.combination_code or record.code]
    compiled.decided(kind.rule)
    return Directive(
        record,
        kind,
        time,
        time if record.issue_time is None else minutes(record.issue_time),
        _number(record.target_level),
        _number(record.dispatch_ramp_up_rate),
        _number(record.dispatch_ramp_down_rate),
        None if record.effective_until is None else minutes(record.effective_until),
    )


def _content(item: Directive) -> tuple[float, ...]:
    """The Code's sort key, then everything else that can differ, so that the order of the rows never matters."""
    values = item.target, item.kind.position, item.dispatch_ramp_up_rate, item.dispatch_ramp_down_rate
    return item.issue_time, *(-inf if value is None else value for value in (*values, item.effective_until))


def _sort_key(item: Directive) -> tuple[Any, ...]:
    source = item.record.source
    return _content(item), item.record.issue_time is None, (source.file, source.line) if source else ("", 0)


def place_of(table: Table, kind: InstructionCode) -> tuple[int, Row | None]:
    """A code's place in a table that lists codes in order. One that it does not list comes last."""
    for name in (kind.name, kind.code, *kind.likes, ANY):
        for place, row in enumerate(table.rows):
            if row.body["code"] == name:
                return place, row
    return len(table.rows), None


def resolve(plant: GeneratorUnit, group: list[Directive], fates: list[Fate]) -> list[Directive]:
    """The survivors, in the order in which they apply. The others' fates are added to `fates`."""
    if len(group) == 1:
        return group
    compiled, survivors = plant.compiled, list[Directive]()
    for item in sorted(group, key=_sort_key):
        if survivors and _content(survivors[-1]) == _content(item):
            fates.append(Fate(item.record, "duplicate", None, reason="An exact copy of another row counts once."))
        else:
            survivors.append(item)
    for step in compiled.table("order").rows:
        table = compiled.tables[step.body["apply"]]
        if len(survivors) > 1 and table.kind in _STAGES:
            before, survivors = survivors, _STAGES[table.kind](plant, table, survivors, fates)
            if table.kind == "precedence" and compiled.probe:
                for row in _deciding_places(table, survivors):
                    compiled.decided(row.ref)
                    compiled.decided(step.ref)
            elif len(before) > len(survivors):
                compiled.decided(step.ref)
    return survivors


def _deciding_places(table: Table, group: Sequence[Directive]) -> Iterator[Row]:
    """The rows that put one instruction before or after another, where their issue times did not."""
    placed = {(item.issue_time, *place_of(table, item.kind)) for item in group}
    for issued, place, row in placed:
        if row and any(issued == other[0] and place != other[1] for other in placed):
            yield row


def _select(plant: GeneratorUnit, table: Table, group: list[Directive], fates: list[Fate]) -> list[Directive]:
    for row in table.rows:
        sign = 1 if row.body["keep"] == "greatest" else -1
        rivals: dict[float | None, list[tuple[float, int]]] = {}
        for index, item in enumerate(group):
            facts = item.facts(plant)
            if row in table.rows_for(item.kind.codes) and (row.test is None or row.test(facts)):
                value = row.body["of"].compute(facts)
                among = row.body["per"].compute(facts) if "per" in row.body else None
                rivals.setdefault(among, []).append((-inf if value is None else sign * value, index))
        losers: set[int] = set()
        for scores in rivals.values():
            best, keep_one = max(scores), row.body.get("ties") == "one"
            losers.update(score[1] for score in scores if (score < best if keep_one else score[0] < best[0]))
        for index in sorted(losers):
            plant.compiled.decided(row.ref)
            fates.append(Fate(group[index].record, "superseded", row.ref, (*group[index].trail, row.ref)))
        group = [item for index, item in enumerate(group) if index not in losers]
    return group


def _holds(row: Row, plant: GeneratorUnit, giver: Directive, partner: Directive) -> bool:
    facts = giver.facts(plant)
    facts.partner_issue_time, facts.partner_target = partner.issue_time, partner.target
    return (row.codes is None or not row.codes.isdisjoint(facts.code)) and (row.test is None or row.test(facts))


def _pairs(
    plant: GeneratorUnit, table: Table, group: Sequence[Directive]
) -> Iterator[tuple[Row, Directive, Directive]]:
    """Each pair that can merge, by its first row: the one that gives the level, then its partner."""
    for one, other in permutations(group, 2):
        for row in table.rows:
            first, second = row.body["pair"]
            giver, partner = (first, second) if row.body["level_from"] == first else (second, first)
            fits = (giver == ANY or giver in one.kind.codes) and (partner == ANY or partner in other.kind.codes)
            fresh = row.body.get("repeats") or not (one.merged_with or other.merged_with)
            if fits and fresh and _holds(row, plant, one, other):
                yield row, one, other
                break


def _merge(plant: GeneratorUnit, table: Table, group: list[Directive], fates: list[Fate]) -> list[Directive]:
    compiled = plant.compiled
    order = compiled.table("precedence")

    def rank(item: Directive) -> tuple[Any, ...]:
        return item.issue_time, place_of(order, item.kind)[0], _content(item)

    while pairs := list(_pairs(plant, table, group)):
        row, giver, partner = max(pairs, key=lambda pair: (rank(pair[2]), rank(pair[1])))
        compiled.decided(row.ref)
        for _, other_giver, other_partner in pairs if compiled.probe else ():  # the order also picks among pairs
            rivals = (giver, other_giver) if other_partner is partner else (partner, other_partner)
            for place in _deciding_places(order, rivals):
                compiled.decided(place.ref)
        kind = compiled.codes[row.body["result"]]
        compiled.decided(kind.rule)
        kept, absorbed = (partner, giver) if partner.kind == kind else (giver, partner)
        untils = [item.effective_until for item in (giver, partner) if item.effective_until is not None]
        taken_in = absorbed.kind.codes | (NO_CODES if kept.kind == kind else kept.kind.codes)
        earlier = partner if partner.merged_with else giver  # rates from an earlier merge are not lost to a later one
        result = giver._replace(
            record=kept.record,
            kind=kind,
            issue_time=max(giver.issue_time, partner.issue_time),
            effective_until=max(untils, default=None),
            dispatch_ramp_up_rate=giver.dispatch_ramp_up_rate or earlier.dispatch_ramp_up_rate,
            dispatch_ramp_down_rate=giver.dispatch_ramp_down_rate or earlier.dispatch_ramp_down_rate,
            merged_with=giver.merged_with | partner.merged_with | taken_in,
            trail=(*kept.trail, row.ref),
        )
        fates.append(Fate(absorbed.record, "merged", row.ref, (*absorbed.trail, row.ref)))
        group = sorted([*(item for item in group if item is not giver and item is not partner), result], key=_sort_key)
    return group


def _put_in_order(plant: GeneratorUnit, table: Table, group: list[Directive], fates: list[Fate]) -> list[Directive]:
    places = [place_of(table, item.kind) for item in group]
    contested = len({place for place, _ in places}) > 1
    ordered = []
    for (_, row), item in sorted(zip(places, group, strict=True), key=lambda pair: (pair[1].issue_time, pair[0][0])):
        ordered.append(item._replace(trail=(*item.trail, row.ref)) if row and contested else item)
    return ordered


_STAGES = {"selection": _select, "merge": _merge, "precedence": _put_in_order}
