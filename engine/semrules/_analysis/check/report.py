"""All that a check of the input found, as a record, as text and as JSON."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import groupby, islice
from operator import attrgetter
from textwrap import wrap

from attrs import asdict, frozen

from semrules._errors import Fault, fault_document
from semrules._fault_lines import grouped
from semrules._formatting import counted, json_text, number_text, printable_lines, some, some_distinct, time_text

FORMAT_VERSION = 1
_EXAMPLES = 8
_WIDTH = 100
_ROW = attrgetter("file", "line", "unit_id")


@frozen
class Finding:
    """A value in the input that breaks one of the rule set's data rules. If `value` is None, the cell is empty."""

    severity: str
    file: str | None
    line: int | None
    unit_id: str
    column: str
    value: float | datetime | None
    rule: str
    citation: str
    message: str
    hint: str | None


@frozen(kw_only=True)
class CheckReport:
    """What `check` found in the input. `faults` would stop a run, and `findings` would not."""

    rules: tuple[str, ...]  # the name of each rule set
    faults: tuple[Fault, ...]
    findings: tuple[Finding, ...]
    warnings: tuple[str, ...]
    units: int  # how many were checked
    rows: int

    @property
    def ok(self) -> bool:
        """Whether there is no fault, and no finding whose severity is "error"."""
        return not (self.faults or self._count("error"))

    def to_text(self) -> str:
        """What `semrules check` prints, apart from the warnings."""
        return printable_lines(self._lines())

    def to_json(self) -> str:
        """What `semrules check --format json` prints."""
        document = {
            "format_version": FORMAT_VERSION,
            "rules": self.rules,
            "passed": self.ok,
            "faults": [fault_document(fault) for fault in self.faults],
            "findings": [{**asdict(one), "value": _value_text(one.value)} for one in self.findings],
            "warnings": self.warnings,
        }
        return json_text(document)

    def _count(self, severity: str) -> int:
        return sum(finding.severity == severity for finding in self.findings)

    def _lines(self) -> Iterator[str]:
        if self.faults:
            lines = list(grouped(self.faults))
            yield "Faults, which stop any run that needs their rows:"
            yield from (f"  {line}" for line in lines)
            if len(lines) < len(self.faults):
                yield "  Use --format json to list them all."
            yield ""
        yield from _finding_lines(self.findings)
        counts = {"fault": len(self.faults), "error": self._count("error"), "warning": self._count("warning")}
        found = ", ".join(counted(count, noun) for noun, count in counts.items() if count) or "nothing to report"
        rows, units = counted(self.rows, "row"), counted(self.units, "unit")
        yield f"Read {rows}, and checked {units} under {some_distinct(self.rules)}: {found}."


def _value_text(value: float | datetime | None) -> str | None:
    return None if value is None else time_text(value) if isinstance(value, datetime) else number_text(value)


def _finding_lines(findings: Sequence[Finding]) -> Iterator[str]:
    """A paragraph for each rule, errors first, with a line for each of the first few rows that break it."""
    by_rule: dict[tuple[str, str, str], list[Finding]] = {}
    for finding in findings:
        by_rule.setdefault((finding.severity, finding.rule, finding.message), []).append(finding)
    for key in sorted(by_rule):
        alike, shown = by_rule[key], 0
        first = alike[0]
        yield from wrap(f"{first.severity.capitalize()}: {first.message} {first.hint or ''}", _WIDTH)
        yield f"  Rule {first.rule} ({first.citation})"
        for (file, line, unit_id), group in islice(groupby(alike, _ROW), _EXAMPLES):
            cells = [one.column if one.value is None else f"{one.column} = {_value_text(one.value)}" for one in group]
            shown += len(cells)
            place = f"{file}:{line}: " if file else ""
            yield f"  {place}{unit_id}: {', '.join(cells)}"
        if rest := alike[shown:]:
            units = some(list(dict.fromkeys(one.unit_id for one in rest)))
            yield f"  ... and {len(rest):,} more, for {units}. Use --format json to list them all."
        yield ""
