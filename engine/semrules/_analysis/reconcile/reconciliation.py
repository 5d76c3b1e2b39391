"""The result of a reconciliation, and its JSON."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, Final

from attrs import evolve, field, frozen

from semrules._analysis.reconcile import comparison
from semrules._analysis.reconcile.comparison import ReconciledFigure
from semrules._analysis.reconcile.section import Explaining, PeriodsByUnit, Section, Subject
from semrules._analysis.reconcile.text import LEFT_OUT, section_lines
from semrules._errors import Fault
from semrules._formatting import json_text, picked, printable_lines, time_text
from semrules._run.notices import left_out_lines
from semrules._run.output.results import left_out_document

FORMAT_VERSION: Final = 1


@frozen(kw_only=True)
class Reconciliation:
    """Published results beside ours. Each tuple of comparisons has the largest differences first."""

    tolerance: float
    causes: Mapping[str, str]  # what each `cause` of a comparison means
    left_out: Mapping[str, tuple[Fault, ...]]  # by unit, with `keep_going`
    warnings: tuple[str, ...]
    _sections: tuple[Section, ...] = field(repr=False)
    _name: str = field(repr=False)  # of what was published
    _record: Mapping[str, object] = field(repr=False)

    @property
    def quantities(self) -> tuple[ReconciledFigure, ...]:
        """One for each published Dispatch Quantity."""
        return self._rows("quantities")

    @property
    def volumes(self) -> tuple[ReconciledFigure, ...]:
        """One for each unit, period and side that has accepted volume."""
        return self._rows("volumes")

    @property
    def prices(self) -> tuple[ReconciledFigure, ...]:
        """One for each price within a volume that agrees."""
        return self._rows("prices")

    @property
    def quantities_only_ours(self) -> Mapping[str, tuple[datetime, ...]]:
        """By unit, the starts of our periods that have no published quantity. It is empty if none was given at all."""
        return self._only_ours("quantities")

    @property
    def volumes_only_ours(self) -> Mapping[str, tuple[datetime, ...]]:
        """The same for our periods with accepted volume that `volumes` does not cover."""
        return self._only_ours("volumes")

    @property
    def ok(self) -> bool:
        """Whether some rows were checked, all of them agree, and no unit was left out for its faults."""
        checked = sum(section.checked for section in self._sections)
        return 0 < checked == sum(section.agreeing for section in self._sections) and not self.left_out

    def to_text(self) -> str:
        """What `semrules reconcile` prints, apart from the warnings and the commands that explain the rows."""
        return as_text(self, None)

    def to_json(self) -> str:
        """What `semrules reconcile --format json` prints, apart from those commands."""
        return json_text(document(self, None))

    def _rows(self, subject: Subject) -> tuple[ReconciledFigure, ...]:
        return next((section.rows for section in self._sections if section.subject == subject), ())

    def _only_ours(self, subject: Subject) -> PeriodsByUnit:
        return next((section.only_ours for section in self._sections if section.subject == subject), {})


def as_text(found: Reconciliation, explaining: Explaining | None) -> str:
    lines = []
    for section in found._sections:
        lines += ["", *section_lines(section, found._name, found.tolerance, found.causes, explaining)]
    for line in left_out_lines(found.left_out):
        lines += ["", f"{line} The warnings say why."]
    return printable_lines(lines[1:])


def document(found: Reconciliation, explaining: Explaining | None) -> dict[str, Any]:
    """The keys for quantities are at the top, where they were before anything else was checked."""
    sections = {section.subject: _of_section(section, found.causes, explaining) for section in found._sections}
    no_quantities = evolve(found._sections[0], subject="quantities", rows=(), only_ours={})
    return {
        **found._record,
        "format_version": FORMAT_VERSION,
        "warnings": list(found.warnings),
        "tolerance_mwh": found.tolerance,
        "passed": found.ok,
        **(sections.get("quantities") or _of_section(no_quantities, {}, None)),
        "volumes": sections.get("volumes"),
        "prices": sections.get("prices"),
        "left_out": left_out_document(found.left_out),
    }


def _of_section(section: Section, causes: Mapping[str, str], explaining: Explaining | None) -> dict[str, object]:
    def entries(*outcomes: str) -> list[dict[str, object]]:
        return [_entry(section, row, explaining) for row in section.having(*outcomes)]

    outcomes = (*comparison.OUTCOMES, *([comparison.NO_OFFERS] if section.subject == "prices" else []))
    run = section.run
    return {
        "window": {"start": time_text(run.start), "end": time_text(run.end), "period_minutes": run.period},
        "checked": section.checked,
        "share": section.agreeing / section.checked if section.checked else None,
        "counts": {outcome: len(section.having(outcome)) for outcome in outcomes},
        "by_unit_type": {
            unit_type: {"checked": counts.total(), **{outcome: counts[outcome] for outcome in comparison.CHECKED}}
            for unit_type, counts in section.by_unit_type().items()
        },
        "causes": [
            {"cause": cause, "says": causes[cause] if cause else "Unexplained.", "rows": len(rows)}
            for cause, rows in section.by_cause().items()
        ],
        "differences": entries(comparison.DIFFERS),
        "not_compared": entries(comparison.NOT_COMPUTED, comparison.OTHER_PERIOD),
        "units_left_out": {
            outcome: sorted({row.unit_id for row in section.having(outcome)})
            for outcome in LEFT_OUT
            if outcome in outcomes
        },
        "only_ours": {
            "periods": section.periods_only_ours,
            "by_unit": {unit_id: len(starts) for unit_id, starts in section.only_ours.items()},
            "units_with_no_row": section.units_only_ours,
        },
    }


def _entry(section: Section, row: ReconciledFigure, explaining: Explaining | None) -> dict[str, object]:
    entry = {
        **picked(row, ("unit_id", "unit_type")),
        "period_start": time_text(row.period_start),
        **(picked(row, ("side", "price")) if section.subject != "quantities" else {}),
        **picked(row, ("outcome", "published_mwh", "ours_mwh", "difference_mwh", "note", "cause")),
        "file": row.source and row.source.file,
        "line": row.source and row.source.line,
    }
    if explaining:
        entry["explain"] = None if row.outcome == comparison.OTHER_PERIOD else explaining(section, row)
    return entry
