"""Outcomes as text, JSON and JUnit XML."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree import ElementTree

from attrs import asdict

from semrules._formatting import counted, picked, printable
from semrules._ruletools.scenarios.notation import time_text
from semrules._ruletools.scenarios.records import ScenarioOutcome
from semrules._time import minutes

FORMAT_VERSION = 1
_SHORT = 40  # values up to this long fit on one line


def _name(outcome: ScenarioOutcome) -> str:
    against = f" against {outcome.rules_name}" if outcome.rules_name != outcome.case.version else ""
    return outcome.case.name + against


def failure(outcome: ScenarioOutcome) -> Iterator[str]:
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


def lines(outcomes: Sequence[ScenarioOutcome], *, verbose: bool = False) -> Iterator[str]:
    for outcome in outcomes:
        heading = f"{outcome.case.file}:{outcome.case.line}: {_name(outcome)}"
        if outcome.failed:
            yield from (f"FAILED {heading}", *(f"  {line}" for line in failure(outcome)), "")
        elif verbose:
            yield f"{'skipped' if outcome.skipped else 'passed'} {heading}"
    for reason, count in Counter(outcome.skipped for outcome in outcomes if outcome.skipped).items():
        yield f"Skipped {count:,}: {reason}"
    counts = ", ".join(f"{count:,} {word}" for word, count in _tally(outcomes).items() if count or word != "skipped")
    scenarios = len({(outcome.case.file, outcome.case.title) for outcome in outcomes})
    yield f"{counts} ({counted(scenarios, 'scenario')})."


def _tally(outcomes: Sequence[ScenarioOutcome]) -> dict[str, int]:
    passed, failed = sum(one.passed for one in outcomes), sum(one.failed for one in outcomes)
    return {"passed": passed, "failed": failed, "skipped": len(outcomes) - passed - failed}


def document(outcomes: Sequence[ScenarioOutcome]) -> dict[str, Any]:
    cases = [
        {
            **picked(outcome.case, ("title", "file", "line", "version")),
            "rules": outcome.rules_name,
            "passed": outcome.passed,
            "skipped": outcome.skipped,
            "mismatches": [asdict(mismatch) for mismatch in outcome.mismatches],
        }
        for outcome in outcomes
    ]
    return {"format_version": FORMAT_VERSION, **_tally(outcomes), "cases": cases}


def _counts(outcomes: Sequence[ScenarioOutcome]) -> dict[str, str]:
    seconds, failed = sum(outcome.seconds for outcome in outcomes), _tally(outcomes)["failed"]
    return {"tests": str(len(outcomes)), "failures": str(failed), "errors": "0", "time": f"{seconds:.3f}"}


def junit(outcomes: Sequence[ScenarioOutcome]) -> bytes:
    """A suite for each file. XML cannot hold control characters, so they are spelled out."""
    by_file: dict[str, list[ScenarioOutcome]] = {}
    for outcome in outcomes:
        by_file.setdefault(printable(outcome.case.file), []).append(outcome)
    root = ElementTree.Element("testsuites", _counts(outcomes), name="semrules")
    for file, group in by_file.items():
        suite = ElementTree.SubElement(
            root, "testsuite", _counts(group), name=file, skipped=str(_tally(group)["skipped"])
        )
        for outcome in group:
            place = {"classname": file, "file": file, "line": str(outcome.case.line), "time": f"{outcome.seconds:.3f}"}
            test = ElementTree.SubElement(suite, "testcase", place, name=printable(_name(outcome)))
            if outcome.skipped:
                ElementTree.SubElement(test, "skipped", message=printable(outcome.skipped))
            if outcome.failed:
                first = outcome.mismatches[0]
                message = printable(f"{first.subject}: expected {first.expected}; actual {first.actual}")
                text = "\n".join(map(printable, failure(outcome)))
                ElementTree.SubElement(test, "failure", message=message, type="mismatch").text = text
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
