"""An explanation in plain words."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from textwrap import wrap

from semrules._analysis.explain.records import (
    Accepted,
    Balance,
    BandEdges,
    ExplainedPeriod,
    ExplainedQuantity,
    ExplainedSegment,
    ExplainedTotal,
    Strip,
    WorkedOutput,
)
from semrules._analysis.explain.words import clock, mw
from semrules._analysis.explain.words import figure as _figure
from semrules._formatting import instruction_name, printable
from semrules._results import Acceptance, Decision
from semrules._rounding import maybe_rounded
from semrules._rules.ruleset import AnyRow, CompiledRules

WIDTH = 100
_Line = tuple[int, str]  # its depth, and its words
_BLANK = (0, "")
_OUTCOMES = {
    "profiled": "took effect",
    "starts_run": "came before the window, and gives the starting point",
    "before_window": "came before the window",
    "duplicate": "repeats another row",
}


def figure(value: float | None) -> str:
    return _figure(maybe_rounded(value))


def _value(value: float | bool | str | None) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "unknown" if value is None else value if isinstance(value, str) else figure(value)


def _mwh(value: float | None) -> str:
    return "unknown" if value is None else f"{figure(value)} MWh"


def _added(terms: Iterable[float]) -> str:
    return " + ".join(map(figure, terms)).replace("+ -", "- ")


def _sum(terms: Sequence[float | None], result: float | None) -> str:
    known = [term for term in terms if term is not None and figure(term) != "0"]
    return f"{_added(known)} = {_mwh(result)}" if len(known) > 1 and result is not None else _mwh(result)


def _trapezoid(first: float, last: float, minutes: float, mwh: float) -> str:
    height = figure(first) if figure(first) == figure(last) else f"({_added([first, last])}) / 2"
    return f"{height} MW x {figure(minutes)} min / 60 = {_mwh(mwh)}"


def _band_name(edges: BandEdges) -> str:
    low, high = edges.from_mw, edges.to_mw
    if low is None:
        return f"Band {edges.band}" + ("" if high is None else f" (up to {mw(high)})")
    return f"Band {edges.band} " + (f"(above {mw(low)})" if high is None else f"({mw(low, high)})")


def _total(total: ExplainedTotal) -> Iterator[_Line]:
    def amount(value: float | None, note: str | None) -> str:
        return f"unknown ({note})" if value is None else f"{figure(value)} {total.unit}"

    units = f"the units whose {total.by} is {total.group or 'not given'}" if total.by else "all units"
    yield _BLANK
    yield 0, f"The total {total.name}: the {total.take} of {total.of} over the {total.over}, for {units}"
    yield from ((1, f"{member.unit_id}: {amount(member.value, member.note)}") for member in total.members)
    yield 1, f"{total.name}: {amount(total.value, total.note)}"


class _Page:
    """Says what each rule is when it first comes up, and after that only names it."""

    def __init__(self, explanation: ExplainedPeriod, compiled: CompiledRules) -> None:
        self.explanation, self._compiled, self._said = explanation, compiled, set[str]()

    def _at(self, time: datetime) -> str:
        return clock(time, self.explanation.period_start)

    def _during(self, part: ExplainedSegment | Strip) -> str:
        return self._at(part.start) + (f" to {self._at(part.end)}" if part.minutes else "")

    def _rules(self, depth: int, refs: Iterable[str | None], *, again: bool = True) -> Iterator[_Line]:
        repeated = []
        for ref in dict.fromkeys(ref for ref in refs if ref):
            rule = self.explanation.cited.get(ref)
            if rule and ref not in self._said:
                yield depth, f"{rule.says} [{ref}: {rule.cites}]"
            else:
                repeated.append(ref)
            self._said.add(ref)
        if repeated and again:
            yield depth, f"[{', '.join(repeated)}]"

    def _only_remembers(self, ref: str) -> bool:
        """Such a row changes nothing now, and would be listed under almost every instruction."""
        return ref in self._compiled.rows and self._compiled.rows[ref].keys == ("remember",)

    def _deferral(self, row: Decision) -> AnyRow | None:
        """The rule that puts an instruction off, or that had put it off until now."""
        rules = (self._compiled.rows.get(ref) for ref in reversed(row.rules_applied))
        return next((rule for rule in rules if rule and "defer" in rule.keys), None)

    def lines(self) -> Iterator[_Line]:
        found = self.explanation
        if found.quantity:
            yield 0, f"Dispatch Quantity: {_mwh(found.quantity.row.quantity_mwh)}"
        yield from self._rules(0, [found.profiling_rule, *found.unit_data_rules])
        yield from self._instructions("Earlier instructions that bear on the period", found.earlier_instructions)
        yield from self._instructions("Instructions in the period", found.instructions)
        if found.quantity:
            yield from self._quantity(found.quantity)
        for total in found.totals:
            yield from _total(total)
        if found.balance:
            yield from (
                _BLANK,
                (0, "Acceptances, each measured from the profile before it, and the first from the FPN"),
            )
            if not found.acceptances:
                yield 1, "None has any volume in this period."
            for accepted in found.acceptances:
                yield from self._accepted(accepted)
            yield from self._balance(found.balance)
        elif found.acceptances:
            yield from (_BLANK, (0, "Acceptances"))
            for accepted in found.acceptances:
                yield from self._accepted(accepted)
        for note in found.notes:
            yield from (_BLANK, (0, note))

    def _instructions(self, heading: str, decisions: Sequence[Decision]) -> Iterator[_Line]:
        yield from (_BLANK, (0, heading))
        if not decisions:
            yield 1, "None."
        for row in decisions:
            level = "" if row.target_level is None else f" {mw(row.target_level)}"
            in_input = f"{row.file}, line {row.line}" if row.file else "given as a record"
            deferral = self._deferral(row)
            by_a_rule = "deferred from earlier" if deferral else "pseudo instruction"
            origin = by_a_rule if row.pseudo else in_input
            outcome = _OUTCOMES.get(row.outcome, row.outcome.replace("_", " "))
            if row.profiled_level is not None and row.profiled_level != row.target_level:
                outcome += f", with a target of {mw(row.profiled_level)}"
            name = instruction_name(row.code, row.combination_code)
            yield 1, f"{self._at(row.effective_time)}  {name}{level} ({origin}): {outcome}"
            if row.rule is None and row.outcome not in ("before_window", "profiled"):
                yield 3, row.reason
            elif deferral and row.outcome in ("deferred", "cancelled"):
                yield 3, row.reason.removeprefix(deferral.says).strip()
            refs = [*row.rules_applied, row.rule or ""]
            yield from self._rules(3, (ref for ref in refs if not self._only_remembers(ref)))

    def _segments(self, segments: Sequence[ExplainedSegment]) -> Iterator[_Line]:
        for part in segments:
            yield 1, f"{self._during(part)}  {part.cause}"
            if part.rule != self.explanation.profiling_rule:
                yield from self._rules(3, [part.rule])
            if part.minutes and part.from_mw is not None and part.to_mw is not None and part.mwh is not None:
                yield 3, _trapezoid(part.from_mw, part.to_mw, part.minutes, part.mwh)

    def _quantity(self, quantity: ExplainedQuantity) -> Iterator[_Line]:
        yield from (_BLANK, (0, "The instructed profile, and the area under it"))
        yield from self._segments(quantity.segments)
        area = _sum([part.mwh for part in quantity.segments], quantity.area_mwh)
        yield 1, f"{'Area' if quantity.replaced_by else 'Dispatch Quantity'}: {area}"
        for output in quantity.outputs:
            yield from self._output(1, output)
        yield from self._rules(1, (ref for ref in quantity.rules if ref not in {one.rule for one in quantity.outputs}))
        yield from ((1, note) for note in quantity.notes)
        if quantity.replaced_by:
            yield 1, f"Dispatch Quantity: {_mwh(quantity.row.quantity_mwh)}"

    def _output(self, depth: int, output: WorkedOutput) -> Iterator[_Line]:
        unit = f" {output.unit}" if output.unit and output.value is not None else ""
        yield depth, f"{output.title}: {_value(output.value)}{unit}."
        if output.formula and (output.given or "(" in output.formula):
            given = ", ".join(f"{name} = {_value(value)}" for name, value in output.given.items())
            yield depth + 2, f"{output.name} = {output.formula}" + (f", with {given}" if given else "")
        yield from self._rules(depth + 2, [output.rule])

    def _accepted(self, accepted: Accepted) -> Iterator[_Line]:
        number = f"{accepted.rows[0].acceptance}. " if accepted.rows else ""
        name = instruction_name(accepted.code, accepted.combination_code)
        yield 1, f"{number}The {name} of {self._at(accepted.effective_time)}"
        yield from self._rules(3, accepted.rules, again=False)
        if accepted.profile:
            yield 2, "Its own profile"
        for part in accepted.profile:
            yield 3, f"{self._during(part)}  {part.cause}" + (f" [{part.rule}]" if part.rule else "")
        bands = {edges.band: edges for edges in accepted.bands}
        for row in accepted.rows:
            if row.band in bands:
                yield from self._band(row, bands[row.band], accepted.strips)
            for output in accepted.outputs:
                if output.band == row.band:
                    yield from self._output(3, output)
        yield from ((2, note) for note in accepted.notes)

    def _band(self, row: Acceptance, edges: BandEdges, strips: Sequence[Strip]) -> Iterator[_Line]:
        for side, mwh, price in (("offer", row.offer_mwh, row.offer_price), ("bid", row.bid_mwh, row.bid_price)):
            if mwh:
                own = [strip for strip in strips if (strip.band, strip.side) == (row.band, side)]
                priced = "with no price" if price is None else f"at a price of {figure(price)}"
                yield 2, f"{_band_name(edges)}, {side} {priced}: {_sum([strip.mwh for strip in own], mwh)}"
                for strip in own:
                    (a0, a1), (b0, b1) = strip.before_mw, strip.own_mw
                    yield 3, f"{self._during(strip)}  Within the band, {mw(b0, b1)} against {mw(a0, a1)} before."
                    yield 4, _trapezoid(b0 - a0, b1 - a1, strip.minutes, strip.mwh)

    def _balance(self, balance: Balance) -> Iterator[_Line]:
        assert self.explanation.quantity
        quantity = self.explanation.quantity.row.quantity_mwh
        volumes = [mwh for one in self.explanation.acceptances for r in one.rows for mwh in (r.offer_mwh, r.bid_mwh)]
        yield from (_BLANK, (0, "The FPN plus the accepted volumes, against the Dispatch Quantity"))
        yield from self._segments(balance.segments)
        yield 1, f"FPN: {_sum([part.mwh for part in balance.segments], balance.fpn_mwh)}"
        yield 1, f"Accepted: {_sum(volumes, balance.accepted_mwh)}"
        if balance.fpn_mwh is None or balance.accepted_mwh is None or balance.difference_mwh is None:
            yield 1, "They cannot be compared while any of the three is unknown."
            return
        terms = [balance.fpn_mwh, balance.accepted_mwh]
        together = f"Together: {_added(terms)} = {_mwh(sum(terms))}"
        if balance.cause is None:
            yield 1, f"{together}, which agrees with the Dispatch Quantity."
            return
        side = "above" if balance.difference_mwh > 0 else "below"
        yield 1, f"{together}, {_mwh(abs(balance.difference_mwh))} {side} the Dispatch Quantity of {_mwh(quantity)}."
        yield from self._rules(1, [balance.rule]) if balance.rule else [(1, balance.cause)]


def as_text(explanation: ExplainedPeriod, compiled: CompiledRules) -> Iterator[str]:
    for depth, words in _Page(explanation, compiled).lines():
        indent = "  " * depth
        yield from wrap(
            printable(words),
            WIDTH,
            initial_indent=indent,
            subsequent_indent=indent + "  ",
            break_long_words=False,
            break_on_hyphens=False,
        ) or [""]
