"""The result of a reconciliation, as JSON and in words."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from attrs import frozen

from semrules._analysis.reconcile import compare
from semrules._analysis.reconcile.compare import Compared
from semrules._formatting import counted, number_text, some, time_text
from semrules._input.published import Published

_DIFFERENCES_SHOWN = 10
_EXAMPLES = 3
_LEFT_OUT = {
    compare.UNKNOWN_UNIT: "for units that the units table does not list",
    compare.NOT_PROFILED: "for units that these rules do not profile",
    compare.NOT_PUBLISHED: "with no published quantity",
    compare.NOT_CHOSEN: "outside the window or the units that were asked for",
}


def _place(row: Published) -> str:
    return f"{row.unit_id} at {time_text(row.period_start)} ({row.source.file}, line {row.source.line})"


@frozen(slots=False)
class Reconciliation:
    """The outcome for every published row, with its summary in words and as JSON."""

    compared: Sequence[Compared]
    tolerance: float
    period: int
    explaining: Callable[[Published], str]  # the command that explains a row

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(one.outcome for one in self.compared)

    @property
    def checked(self) -> int:
        return sum(self.counts[outcome] for outcome in compare.CHECKED)

    @property
    def passed(self) -> bool:
        """A check of no rows shows nothing, so it does not pass."""
        return 0 < self.checked == self.counts[compare.AGREES]

    def _with(self, *outcomes: str) -> list[Compared]:
        return [one for one in self.compared if one.outcome in outcomes]

    def _entry(self, one: Compared) -> dict[str, object]:
        row = one.row
        return {
            "unit_id": row.unit_id,
            "period_start": time_text(row.period_start),
            "outcome": one.outcome,
            "published_mwh": row.quantity_mwh,
            "ours_mwh": one.ours_mwh,
            "difference_mwh": one.difference_mwh,
            "note": one.note,
            "file": row.source.file,
            "line": row.source.line,
            "explain": None if one.outcome == compare.OTHER_PERIOD else self.explaining(row),
        }

    def document(self) -> dict[str, object]:
        return {
            "tolerance_mwh": self.tolerance,
            "passed": self.passed,
            "checked": self.checked,
            "share": self.counts[compare.AGREES] / self.checked if self.checked else None,
            "counts": {outcome: self.counts[outcome] for outcome in compare.OUTCOMES},
            "differences": [self._entry(one) for one in self._with(compare.DIFFERS)],
            "not_compared": [self._entry(one) for one in self._with(compare.NOT_COMPUTED, compare.OTHER_PERIOD)],
            "units_left_out": {
                outcome: sorted({one.row.unit_id for one in self._with(outcome)}) for outcome in _LEFT_OUT
            },
        }

    def lines(self) -> Iterator[str]:
        agree = self.counts[compare.AGREES]
        if self.checked:
            share = agree * 1000 // self.checked / 10  # rounded down, so that 100% means all
            tolerance = f"{self.tolerance:.12f}".rstrip("0").rstrip(".")
            yield f"Within {tolerance} MWh: {agree:,} of {counted(self.checked, 'row')} ({share:g}%)."
        else:
            yield "No row could be checked."
        yield from self._differences()
        yield from self._not_compared()
        if any(self.counts[outcome] for outcome in _LEFT_OUT):
            yield from ("", "Left out of the check:")
        for outcome, reason in _LEFT_OUT.items():
            if found := self._with(outcome):
                units = "" if outcome == compare.NOT_CHOSEN else f": {some(sorted({o.row.unit_id for o in found}))}"
                yield f"  {counted(len(found), 'row')} {reason}{units}"

    def _differences(self) -> Iterator[str]:
        if not (found := self._with(compare.DIFFERS)):
            return
        yield from ("", f"Different: {counted(len(found), 'row')}, the largest first.")
        for one in found[:_DIFFERENCES_SHOWN]:
            ours, published, difference = (
                number_text(mwh) for mwh in (one.ours_mwh, one.row.quantity_mwh, one.difference_mwh) if mwh is not None
            )
            note = f" ({one.note})" if one.note else ""
            yield f"  {_place(one.row)}"
            yield f"    ours {ours}{note}, published {published}, difference {difference} MWh"
            yield f"    {self.explaining(one.row)}"
        yield from _more(len(found) - _DIFFERENCES_SHOWN)

    def _not_compared(self) -> Iterator[str]:
        if found := self._with(compare.NOT_COMPUTED):
            notes = Counter(one.note or "no note" for one in found)
            causes = ", ".join(f"{count:,} {note}" for note, count in notes.most_common())
            yield from ("", f"Not compared, because our quantity is unknown: {counted(len(found), 'row')} ({causes}).")
            for one in found[:_EXAMPLES]:
                yield from (f"  {_place(one.row)}", f"    {self.explaining(one.row)}")
            yield from _more(len(found) - _EXAMPLES)
        if found := self._with(compare.OTHER_PERIOD):
            cause = f"the period is not one of our {self.period}-minute periods"
            yield from ("", f"Not compared, because {cause}: {counted(len(found), 'row')}. --period sets their length.")
            yield from (f"  {_place(one.row)}" for one in found[:_EXAMPLES])
            yield from _more(len(found) - _EXAMPLES)


def _more(count: int) -> Iterator[str]:
    if count > 0:
        yield f"  ... and {count:,} more. --format json lists them all."
