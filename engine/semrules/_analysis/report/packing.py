"""One unit's day as the lists that static/unit.js unpacks. Times are minutes from the start of the window."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from semrules._curves import Curve, along, areas, periods_over
from semrules._results import Acceptance, Decision
from semrules._rules.ruleset import CompiledRules
from semrules._run import Part
from semrules._run.detail import AcceptanceDetail, Detail, Strips
from semrules._run.output.cells import printable
from semrules._run.rows import acceptance_rows
from semrules._time import minutes

Packed = list[object]


def short(number: float | None, places: int = 3) -> float | None:
    """Rounded, and with no ".0" in JSON."""
    if number is None:
        return None
    number = round(number, places)
    return int(number) if number == int(number) else number


def _name(code: str, combination: str | None) -> str:
    return printable(f"{code} {combination}" if combination else code)


class Packer:
    """Holds each rule's words once for the whole page, so that the rest can refer to them by number."""

    def __init__(self, start: datetime) -> None:
        self.start, self._origin = start, minutes(start)
        self._numbers: dict[tuple[str, str, str], int] = {}

    @property
    def rules(self) -> list[list[str]]:
        return [[printable(text) for text in words] for words in self._numbers]

    def _rule(self, compiled: CompiledRules, ref: str | None) -> int | None:
        """By its words and not its name, which two rule sets may share. An input's name has no words."""
        if ref is None:
            return None
        row = compiled.rows.get(ref)
        return self._numbers.setdefault((ref, row.says, row.cites) if row else (ref, "", ""), len(self._numbers))

    def time(self, at: float | datetime) -> float | None:
        return short((minutes(at) if isinstance(at, datetime) else at) - self._origin, 4)

    def day(self, part: Part, compiled: CompiledRules) -> dict[str, Sequence[object]]:
        """`compiled` serves for a part that has only decisions."""
        detail = part.detail
        instructions = [self._instruction(detail.compiled if detail else compiled, row) for row in part.decisions]
        if detail is None:
            return {"instructions": instructions}
        curves = {name: getattr(detail, name) for name in ("profile", "baseline", "availability", "meter")}
        steps = (detail.steps or {}).items()
        return {
            **{name: self._curve(detail.compiled, curve) for name, curve in curves.items()},
            "steps": [[self.time(at), self._rule(detail.compiled, ref)] for at, ref in steps if ref],
            "instructions": instructions,
            "acceptances": [side for one in detail.acceptances for side in self._sides(detail, one)],
            "periods": list(self._periods(part, detail)),
        }

    def _curve(self, compiled: CompiledRules, curve: Curve) -> list[Packed]:
        return [
            [self.time(t0), self.time(t1), short(v0), short(v1), self._rule(compiled, why)]
            for t0, t1, v0, v1, why in curve
        ]

    def _instruction(self, compiled: CompiledRules, row: Decision) -> Packed:
        decider = compiled.rows.get(row.rule or "")
        return [
            self.time(row.effective_time),
            _name(row.code, row.combination_code),
            short(row.target_level),
            short(row.profiled_level),
            int(row.pseudo),
            row.outcome,
            self._rule(compiled, row.rule),
            None if decider and decider.says == row.reason else printable(row.reason),
            row.file and printable(f"{row.file}:{row.line}" if row.line else row.file),
            [self._rule(compiled, ref) for ref in row.rules_applied if ref != row.rule],
        ]

    def _sides(self, detail: Detail, one: AcceptanceDetail) -> Iterator[Packed]:
        link, rows = one.link, acceptance_rows(detail.unit_id, [one.volumes], detail.window)
        for side, strips, rule in (("offer", one.offered, one.offer_rule), ("bid", one.bid, one.bid_rule)):
            if own := [row for row in rows if getattr(row, f"{side}_mwh")]:
                yield [
                    side,
                    _name(link.code, link.combination),
                    self.time(link.time),
                    self._rule(detail.compiled, link.rule),
                    self._rule(detail.compiled, rule),
                    list(self._strips(detail, strips, own)),
                    [
                        [self.time(r.period_start), r.band, getattr(r, f"{side}_mwh"), getattr(r, f"{side}_price")]
                        for r in own
                    ],
                ]

    def _strips(self, detail: Detail, strips: Strips, rows: Sequence[Acceptance]) -> Iterator[Packed]:
        """Only in the periods that have the volume: a rule may drop a small one, and a gap leaves one unknown."""
        origin, _, length = detail.window
        counted = {round((minutes(row.period_start) - origin) / length) for row in rows}
        for a, b in strips:
            periods, spans = periods_over(a[0], a[1], origin, length), [(a[0], a[1])]
            if not counted.issuperset(periods):
                starts = (origin + period * length for period in periods if period in counted)
                spans = [(max(a[0], start), min(a[1], start + length)) for start in starts]
            for t0, t1 in spans:
                levels = (short(along(piece, at)) for piece in (a, b) for at in (t0, t1))
                yield [self.time(t0), self.time(t1), *levels]

    def _periods(self, part: Part, detail: Detail) -> Iterator[Packed]:
        imbalances = {row.period_start: [row.difference_mwh, printable(row.cause)] for row in part.imbalances}
        for row, (offered, bid) in zip(part.dispatch_quantities, accepted(part, detail), strict=True):
            start = minutes(row.period_start)
            yield [
                self.time(start),
                self.time(start + detail.window.period),
                *(short(mwh, 6) for mwh in (row.quantity_mwh, offered, bid)),
                row.note and printable(row.note),
                imbalances.get(row.period_start),
            ]


def accepted(part: Part, detail: Detail) -> list[tuple[float | None, float | None]]:
    """The MWh offered and bid in each period. Unknown if any volume is, or if there is nothing to measure from."""
    origin, _, length = window = detail.window
    measurable = detail.compiled.table("acceptances").rows
    sums: list[tuple[float | None, float | None]] = [(None, None)] * window.size
    for index, area in enumerate(areas(detail.baseline, origin, length, window.size) if measurable else ()):
        if area is not None:
            sums[index] = 0.0, 0.0
    unknown = set[int]()
    for row in part.acceptances:
        index = round((minutes(row.period_start) - origin) / length)
        if row.offer_mwh is None or row.bid_mwh is None:
            unknown.add(index)
        else:
            sums[index] = (sums[index][0] or 0.0) + row.offer_mwh, (sums[index][1] or 0.0) + row.bid_mwh
    return [(None, None) if index in unknown else pair for index, pair in enumerate(sums)]
