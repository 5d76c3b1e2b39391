"""All that lint found in a rule set, as a record, as text and as JSON."""

import json
from collections.abc import Iterator, Mapping

from attrs import evolve, frozen

from semrules._errors import fault_document
from semrules._formatting import counted, printable_lines
from semrules._ruletools.lint.findings import LintFinding, Severity

FORMAT_VERSION = 1
_JSON_KEYS: Mapping[Severity, str] = {
    "fault": "faults",
    "warning": "warnings",
    "note": "notes",
    "undecided": "undecided",
    "marked": "marked_unreachable",
    "settled": "settled_overlaps",
}
_LABELS: Mapping[Severity, str] = {"fault": "", "warning": "warning: ", "note": "note: ", "undecided": ""}
_HEADINGS: Mapping[Severity, str] = {"marked": "Marked unreachable:", "settled": "Overlaps that the order settles:"}


@frozen
class LintReport:
    """What `lint` found in the rule set that has this name and hash, in order of file and line."""

    name: str
    hash: str
    findings: tuple[LintFinding, ...]
    strict: bool = False

    @property
    def ok(self) -> bool:
        """Whether no finding is a fault or, if the report is `strict`, a warning."""
        return not self._of("fault") and not (self.strict and self._of("warning"))

    def to_text(self, *, everything: bool = False) -> str:
        """What the command prints. `everything` is its `--all`, which adds settled overlaps and inherited notes."""
        shown = self if everything else evolve(self, findings=tuple(filter(_concerns_the_author, self.findings)))
        return printable_lines(shown._lines())

    def to_json(self) -> str:
        """What the command prints with `--format json`. It has every finding."""
        lists = {key: [_entry(finding) for finding in self._of(severity)] for severity, key in _JSON_KEYS.items()}
        document = {"format_version": FORMAT_VERSION, "name": self.name, "hash": self.hash, **lists}
        return json.dumps(document, indent=2) + "\n"

    def _of(self, severity: Severity) -> list[LintFinding]:
        return [finding for finding in self.findings if finding.severity == severity]

    def _lines(self) -> Iterator[str]:
        for severity, label in _LABELS.items():
            for finding in self._of(severity):
                yield str(evolve(finding.fault, message=label + finding.fault.message))
                yield from (f"  {detail}" for detail in finding.details)
        for severity, heading in _HEADINGS.items():
            if listed := self._of(severity):
                yield heading
                yield from (f"  {finding.fault}" for finding in listed)
        totals = [counted(len(self._of("fault")), "fault") if self._of("fault") else "no faults"]
        if warnings := self._of("warning"):
            totals.append(counted(len(warnings), "warning"))
        if undecided := self._of("undecided"):
            totals.append(f"{len(undecided):,} undecided")
        yield f"{self.name}: {', '.join(totals)}."
        if self.strict and warnings:
            yield f"FAILED A strict run allows no warnings, and has {len(warnings):,}."


def _concerns_the_author(finding: LintFinding) -> bool:
    """A fault or a warning always does, since even one at an inherited row may come of the author's change."""
    if finding.severity in ("fault", "warning"):
        return True
    return finding.severity != "settled" and not finding.inherited


def _entry(finding: LintFinding) -> dict[str, object]:
    return {
        "check": finding.check,
        **fault_document(finding.fault),
        "rules": finding.rules,
        "inherited": finding.inherited,
        "details": finding.details,
    }
