"""`expect.checks`: what the data rules should find, a line for each finding."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Any

from semrules._analysis.check import Finding
from semrules._formatting import number_text
from semrules._rules.yaml_text import line_of
from semrules._ruletools.scenarios.notation import NotationError, NotationReader, read_number, read_time, time_text
from semrules._ruletools.scenarios.records import Case, Expectation, Mismatch
from semrules._time import minutes

_FORM = "Write error or warning, the rule, the column, and its value if it has one."


def read_checks(reader: NotationReader, given: Any) -> Iterator[tuple[int, str]]:
    """Each with its line, in the spelling that a finding is given for comparison."""
    for index, text in enumerate(given):
        with reader.at(line := line_of(given, index) or 1):
            words = text.split()
            if len(words) not in (3, 4) or words[0] not in ("error", "warning"):
                raise NotationError(f"{text!r} is not a finding", _FORM)
            yield line, " ".join([*words[:3], *(_value(word, reader.day) for word in words[3:])])


def _value(word: str, day: date) -> str:
    return time_text(read_time(word, day), day) if ":" in word else number_text(read_number(word))


def _spelt(finding: Finding, day: date) -> str:
    words = [finding.severity, finding.rule, finding.column]
    if isinstance(finding.value, datetime):
        words.append(time_text(minutes(finding.value), day))
    elif finding.value is not None:
        words.append(number_text(finding.value))
    return " ".join(words)


def check_mismatches(case: Case, expectation: Expectation, findings: Sequence[Finding]) -> Iterator[Mismatch]:
    unclaimed = Counter(_spelt(finding, case.day) for finding in findings)
    for line, text in expectation.items:
        unclaimed[text] -= 1
        if unclaimed[text] < 0:
            yield Mismatch(line, "checks", text, "no such finding")
    for text in unclaimed.elements():
        yield Mismatch(expectation.line, "checks", "no other finding", text)
