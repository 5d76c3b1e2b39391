"""Findings as text and as JSON."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import groupby, islice
from operator import attrgetter
from textwrap import wrap

from attrs import asdict

from semrules._analysis.check.findings import CheckReport, Finding
from semrules._formatting import number_text, some, time_text

FORMAT_VERSION = 1
_EXAMPLES = 8
_WIDTH = 100
_ROW = attrgetter("file", "line", "unit_id")


def _value_text(value: float | datetime | None) -> str | None:
    return None if value is None else time_text(value) if isinstance(value, datetime) else number_text(value)


def document(report: CheckReport, rules: Sequence[str]) -> dict[str, object]:
    return {
        "format_version": FORMAT_VERSION,
        "rules": list(rules),
        "passed": not (report.faults or report.count("error")),
        "faults": [asdict(fault) for fault in report.faults],
        "findings": [{**one._asdict(), "value": _value_text(one.value)} for one in report.findings],
        "warnings": list(report.warnings),
    }


def finding_lines(findings: Sequence[Finding]) -> Iterator[str]:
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
            yield f"  {file}:{line}: {unit_id}: {', '.join(cells)}"
        if rest := alike[shown:]:
            units = some(list(dict.fromkeys(one.unit_id for one in rest)))
            yield f"  ... and {len(rest):,} more, for {units}. Use --format json to list them all."
        yield ""
