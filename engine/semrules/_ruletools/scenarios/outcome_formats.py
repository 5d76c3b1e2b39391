"""Outcomes as text, JSON and JUnit XML."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from attrs import asdict

from semrules._formatting import counted, picked, printable, some
from semrules._ruletools.scenarios.notation import time_text
from semrules._ruletools.scenarios.records import Case, NotRun, ScenarioOutcome
from semrules._time import minutes

FORMAT_VERSION = 1
_CHECKS = "semrules checks"  # the JUnit suite for what belongs to no scenario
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


def unrun_lines(outcomes: Sequence[ScenarioOutcome], not_run: Sequence[NotRun]) -> Iterator[str]:
    """How many scenarios were skipped, and how many were not chosen, for each reason."""
    for reason, count in Counter(outcome.skipped for outcome in outcomes if outcome.skipped).items():
        yield f"Skipped {count:,}: {reason}"
    places: dict[str, list[str]] = {}
    for one in not_run:
        places.setdefault(one.reason, []).append(f"{PurePath(one.case.file).name}:{one.case.line}")
    for reason, own in places.items():
        yield f"Not run: {counted(len(own), 'scenario')}, {reason} ({some(own, 1)})."


def lines(
    outcomes: Sequence[ScenarioOutcome], not_run: Sequence[NotRun] = (), *, verbose: bool = False
) -> Iterator[str]:
    for outcome in outcomes:
        heading = f"{outcome.case.file}:{outcome.case.line}: {_name(outcome)}"
        if outcome.failed:
            yield from (f"FAILED {heading}", *(f"  {line}" for line in failure(outcome)), "")
        elif verbose:
            yield f"{'skipped' if outcome.skipped else 'passed'} {heading}"
    yield from unrun_lines(outcomes, not_run)
    counts = ", ".join(f"{count:,} {word}" for word, count in _tally(outcomes).items() if count or word != "skipped")
    scenarios = len({(outcome.case.file, outcome.case.title) for outcome in outcomes})
    yield f"{counts} ({counted(scenarios, 'scenario')})."


def _tally(outcomes: Sequence[ScenarioOutcome]) -> dict[str, int]:
    passed, failed = sum(one.passed for one in outcomes), sum(one.failed for one in outcomes)
    return {"passed": passed, "failed": failed, "skipped": len(outcomes) - passed - failed}


def document(outcomes: Sequence[ScenarioOutcome], not_run: Sequence[NotRun] = ()) -> dict[str, Any]:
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
    left = [{**picked(one.case, ("title", "file", "line")), "reason": one.reason} for one in not_run]
    return {"format_version": FORMAT_VERSION, **_tally(outcomes), "cases": cases, "not_run": left}


def junit(
    outcomes: Sequence[ScenarioOutcome],
    not_run: Sequence[NotRun] = (),
    *,
    failures: Sequence[str] = (),
    warnings: Sequence[str] = (),
) -> str:
    """A suite for each file, and one for the run's other `failures` and its `warnings`.

    XML cannot hold control characters, so they are spelled out.
    """
    tests = [
        *map(_outcome_test, outcomes),
        *(_marked(_test(one.case, one.case.name, 0), "skipped", f"Not run: {one.reason}") for one in not_run),
        *(_marked(_check(text), "failure", text) for text in failures),
        *(_marked(_check(f"Warning: {text}"), "skipped", text) for text in warnings),
    ]
    by_suite: dict[str, list[Element]] = {}
    for test in tests:
        by_suite.setdefault(test.attrib["classname"], []).append(test)
    root = Element("testsuites", _counts(tests), name="semrules")
    for name, group in by_suite.items():
        SubElement(root, "testsuite", _counts(group), name=name, skipped=_having(group, "skipped")).extend(group)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)).decode() + "\n"


def _test(case: Case, name: str, seconds: float) -> Element:
    file = printable(case.file)
    place = {"classname": file, "file": file, "line": str(case.line), "time": f"{seconds:.3f}"}
    return Element("testcase", place, name=printable(name))


def _check(name: str) -> Element:
    return Element("testcase", classname=_CHECKS, time="0.000", name=printable(name))


def _marked(test: Element, result: str, message: str) -> Element:
    SubElement(test, result, message=printable(message))
    return test


def _outcome_test(outcome: ScenarioOutcome) -> Element:
    test = _test(outcome.case, _name(outcome), outcome.seconds)
    if outcome.failed:
        first = outcome.mismatches[0]
        message = printable(f"{first.subject}: expected {first.expected}; actual {first.actual}")
        SubElement(test, "failure", message=message, type="mismatch").text = "\n".join(map(printable, failure(outcome)))
    return _marked(test, "skipped", outcome.skipped) if outcome.skipped else test


def _having(tests: Sequence[Element], result: str) -> str:
    return str(sum(test.find(result) is not None for test in tests))


def _counts(tests: Sequence[Element]) -> dict[str, str]:
    seconds = sum(float(test.attrib["time"]) for test in tests)
    return {"tests": str(len(tests)), "failures": _having(tests, "failure"), "errors": "0", "time": f"{seconds:.3f}"}
