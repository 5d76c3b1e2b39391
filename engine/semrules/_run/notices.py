"""Gather what a run has to warn of, so that each thing is said once."""

from collections.abc import Iterable, Sequence

from semrules._run.day import Notice, Part
from semrules._time import stamp

_NAMED = 8


def some(names: Sequence[str], most: int = _NAMED) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


class Notices:
    def __init__(self) -> None:
        self._found: dict[str, dict[str, float | None]] = {}  # text, then unit: the first time
        self._imbalances = 0

    def add(self, notices: Iterable[Notice]) -> None:
        for text, unit_id, time in notices:
            self._found.setdefault(text, {}).setdefault(unit_id, time)

    def watch(self, part: Part) -> None:
        self._imbalances += len(part.imbalances)
        noted = [(row.note, row.unit_id) for row in part.dispatch_quantities if row.note and row.quantity_mwh is None]
        noted += [(row.note, row.unit_id) for row in part.acceptances if row.note]
        words = dict.fromkeys((word, unit) for note, unit in set(noted) for word in note.split())
        self.add(Notice(f"Some results are left empty for want of input ({word}).", unit) for word, unit in words)

    def sentences(self) -> list[str]:
        sentences = []
        for text, units in sorted(self._found.items()):
            names = [unit if time is None else f"{unit} at {stamp(time)}" for unit, time in sorted(units.items())]
            sentences.append(f"{text} {'Unit' if len(names) == 1 else 'Units'}: {some(names)}.")
        if self._imbalances:
            sentences.append(
                f"In {self._imbalances:,} unit-period{'s' * (self._imbalances > 1)}, the FPN plus the accepted volumes "
                "is not the Dispatch Quantity. The imbalances table gives each with its likely cause."
            )
        return sentences
