"""Outcomes as text, JSON and JUnit XML."""

from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree import ElementTree

from attrs import asdict

from semrules._scenarios.notation import time_text
from semrules._scenarios.records import Outcome
from semrules._time import minutes
from semrules._write.cells import printable

FORMAT_VERSION = 1
_SHORT = 40  # values up to this long fit on one line


def _name(outcome: Outcome) -> str:
    against = f" against {outcome.rules_name}" if outcome.rules_name != outcome.case.version else ""
    return outcome.case.name + against


def failure(outcome: Outcome) -> Iterator[str]:
    case, result = outcome.case, outcome.result
    for mismatch in outcome.mismatches:
        place = f"{case.file}:{mismatch.line}: {mismatch.subject}"
        if len(mismatch.expected) + len(mismatch.actual) <= _SHORT:
            yield f"{place}: expected {mismatch.expected}; actual {mismatch.actual}"
        else:
            yield from (place, f"    expected  {mismatch.expected}", f"    actual    {mismatch.actual}")
    if result:
        yield f"Window: {' to '.join(time_text(minutes(time), case.day) for time in (result.start, result.end))}"
    if case.working:
        yield f"Working: {' '.join(case.working.split())}"


def lines(outcomes: Sequence[Outcome], *, verbose: bool = False) -> Iterator[str]:
    for outcome in outcomes:
        heading = f"{outcome.case.file}:{outcome.case.line}: {_name(outcome)}"
        if not outcome.passed:
            yield from (f"FAILED {heading}", *(f"  {line}" for line in failure(outcome)), "")
        elif verbose:
            yield f"passed {heading}"
    failed, scenarios = _failed(outcomes), len({(outcome.case.file, outcome.case.title) for outcome in outcomes})
    yield f"{len(outcomes) - failed:,} passed, {failed:,} failed ({scenarios:,} scenario{'s' * (scenarios != 1)})."


def _failed(outcomes: Sequence[Outcome]) -> int:
    return sum(not outcome.passed for outcome in outcomes)


def document(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    cases = [
        {
            **{name: getattr(outcome.case, name) for name in ("title", "file", "line", "version")},
            "rules": outcome.rules_name,
            "passed": outcome.passed,
            "mismatches": [asdict(mismatch) for mismatch in outcome.mismatches],
        }
        for outcome in outcomes
    ]
    failed = _failed(outcomes)
    return {"format_version": FORMAT_VERSION, "passed": len(cases) - failed, "failed": failed, "cases": cases}


def _counts(outcomes: Sequence[Outcome]) -> dict[str, str]:
    seconds = sum(outcome.seconds for outcome in outcomes)
    return {"tests": str(len(outcomes)), "failures": str(_failed(outcomes)), "errors": "0", "time": f"{seconds:.3f}"}


def junit(outcomes: Sequence[Outcome]) -> bytes:
    """A suite for each file. XML cannot hold control characters, so they are spelled out."""
    by_file: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        by_file.setdefault(printable(outcome.case.file), []).append(outcome)
    root = ElementTree.Element("testsuites", _counts(outcomes), name="semrules")
    for file, group in by_file.items():
        suite = ElementTree.SubElement(root, "testsuite", _counts(group), name=file, skipped="0")
        for outcome in group:
            place = {"classname": file, "file": file, "line": str(outcome.case.line), "time": f"{outcome.seconds:.3f}"}
            test = ElementTree.SubElement(suite, "testcase", place, name=printable(_name(outcome)))
            for first in outcome.mismatches[:1]:
                message = printable(f"{first.subject}: expected {first.expected}; actual {first.actual}")
                text = "\n".join(map(printable, failure(outcome)))
                ElementTree.SubElement(test, "failure", message=message, type="mismatch").text = text
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
