"""Coverage for a terminal, for a pull request, and as JSON."""

import json
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from attrs import frozen

from semrules._formatting import Grid, escaped, markdown_page, picked, printable_lines, some
from semrules._ruletools.coverage.items import KINDS, CoverageItem
from semrules._ruletools.coverage.measure import Coverage
from semrules._ruletools.mutation import score_formats
from semrules._ruletools.mutation.records import MutationReport
from semrules._ruletools.scenarios import NotRun, ScenarioOutcome, outcome_formats, strict_failures

FORMAT_VERSION = 1
_HEADS = ("Rule set", "Rows", "Precedence", "Conditions", "All", "Covered", "Unreachable")
_MOST_LISTED = 150  # in Markdown, since a comment on a pull request has a greatest length


@frozen
class Measured:
    """The coverage of each rule set, and the results of any mutation."""

    versions: Sequence[Coverage]
    fail_under: float | None = None
    mutations: Sequence[MutationReport] = ()
    failures_of_data: Sequence[str] = ()
    not_run: Sequence[NotRun] = ()
    warnings: Sequence[str] = ()
    strict: bool = False

    @property
    def outcomes(self) -> list[ScenarioOutcome]:
        return [outcome for version in self.versions for outcome in version.outcomes]

    def failures(self) -> list[str]:
        """Each reason that the check fails."""
        failed = sum(outcome.failed for outcome in self.outcomes)
        of_scenarios = f"{failed:,} of {len(self.outcomes):,} scenario runs failed, and those count for nothing."
        return [of_scenarios, *self.other_failures()] if failed else self.other_failures()

    def other_failures(self) -> list[str]:
        """The reasons other than a scenario that fails."""
        found = list(self.failures_of_data)
        for version in self.versions:
            found += [
                f"{_place(item)}: {item.id} is marked unreachable, but under {version.name} it fired in {where}."
                for item, where in version.fired.items()
            ]
            if self.fail_under is not None and version.falls_short(self.fail_under):
                found.append(f"Coverage of {version.name} is {version.percent:g}%, under {self.fail_under:g}%.")
        found += [failure for mutation in self.mutations for failure in mutation.failures]
        if self.strict:
            found += [*strict_failures(self.warnings, self.outcomes), *self._unchecked()]
        return found

    def _unchecked(self) -> Iterator[str]:
        """Each check that was asked for and had nothing to check, and each removal that nothing tested."""
        for version, mutation in zip_longest(self.versions, self.mutations):
            if mutation is None and not version.counted:
                yield f"{version.name}: A strict run must check something, and there is nothing to cover."
            elif mutation is not None and not mutation.scored:
                yield f"{version.name}: A strict run must check something, and no mutant was scored."
            if mutation is None and version.removed:
                yield f"{version.name}: Only --mutate can test the removal of {some(version.removed)}."


def _place(item: CoverageItem) -> str:
    return f"{item.file}:{item.line}"


def _figures(version: Coverage) -> tuple[str, ...]:
    counts = ("{}/{}".format(*version.figure(kind)) for kind in (*KINDS, None))
    return version.name, *counts, f"{version.percent:g}%", str(len(version.marked))


def _grid(report: Measured) -> Grid:
    return Grid(_HEADS, [_figures(version) for version in report.versions])


def _missing(version: Coverage) -> str:
    return f"Not covered in {version.name}" if version.outcomes else f"Not exercised by the data in {version.name}"


def _notes(version: Coverage) -> Iterator[str]:
    since = f"{version.since} (in {version.since_folder})" if version.since_folder else version.since
    if version.since is not None and version.items:
        yield f"{version.name}: only the rows that changed since {since} are counted."
    elif version.since is not None:
        yield f"{version.name}: no row was added or changed since {since}, so there is nothing to cover."
    if version.left_out and not version.outcomes:
        yield f"{version.name}: the data was profiled, so the tables of the market schedule are left out."
    elif version.left_out:
        tables = ", ".join(version.left_out)
        yield f"{version.name}: scenarios that need the solver were skipped, so these tables are left out: {tables}."
    if version.unmeasured:
        yield f"{version.name}: coverage cannot measure these changes: {', '.join(version.unmeasured)}."


def _marked(report: Measured) -> dict[CoverageItem, None]:
    """Once, however many versions inherit it."""
    return dict.fromkeys(item for version in report.versions for item in version.marked)


def _lines(report: Measured) -> Iterator[str]:
    if marked := _marked(report):
        yield "Marked unreachable, and not counted:"
        for item in marked:
            yield f"  {_place(item)}: {item.id} ({item.cites})"
            yield f"      {' '.join(str(item.unreachable).split())}"
        yield ""
    for version in report.versions:
        if version.missed:
            yield f"{_missing(version)}:"
            yield from (f"  {_place(item)}: {item.id} ({item.cites})" for item in version.missed)
            yield ""
    if report.outcomes:
        yield from (*outcome_formats.lines(report.outcomes, report.not_run), "")
    yield from _grid(report).lines()
    for version in report.versions:
        yield from _notes(version)
    for mutation in report.mutations:
        yield from ("", *score_formats.lines(mutation))
    yield from (f"FAILED {failure}" for failure in report.failures())


def text(report: Measured) -> str:
    return printable_lines(_lines(report))


def _table(heads: tuple[str, ...], rows: Sequence[tuple[str, ...]], most: int) -> Iterator[str]:
    yield Grid(heads, rows[:most], labels=len(heads)).markdown()
    if len(rows) > most:
        yield f"And {len(rows) - most:,} more, which the text and JSON reports list."


def _blocks(report: Measured) -> Iterator[str]:
    yield "## Rule coverage"
    yield "\n".join(f"- **Failed:** {escaped(failure)}" for failure in report.failures())
    yield "\n".join(f"- **Warning:** {escaped(warning)}" for warning in report.warnings[:_MOST_LISTED])
    yield _grid(report).markdown()
    yield from map(escaped, outcome_formats.unrun_lines(report.outcomes, report.not_run))
    yield from (escaped(note) for version in report.versions for note in _notes(version))
    failed = [outcome.case for outcome in report.outcomes if outcome.failed]
    missing, marked = [version for version in report.versions if version.missed], _marked(report)
    most = max(_MOST_LISTED // max(bool(failed) + len(missing) + bool(marked), 1), 1)
    if failed:
        yield "### Failed scenarios"
        yield from _table(("Scenario", "Where"), [(case.name, f"{case.file}:{case.line}") for case in failed], most)
    for version in missing:
        yield f"### {escaped(_missing(version))}"
        yield from _table(("Item", "Where", "Citation"), [(i.id, _place(i), i.cites) for i in version.missed], most)
    if marked:
        yield "### Marked unreachable, and not counted"
        yield from _table(("Item", "Where", "Reason"), [(i.id, _place(i), str(i.unreachable)) for i in marked], most)
    yield from (score_formats.markdown(mutation).strip() for mutation in report.mutations)


def markdown(report: Measured) -> str:
    return markdown_page(_blocks(report))


def junit(report: Measured) -> str:
    return outcome_formats.junit(
        report.outcomes, report.not_run, failures=report.other_failures(), warnings=report.warnings
    )


def _item(item: CoverageItem, version: Coverage) -> dict[str, Any]:
    keys = ("id", "kind", "rule", "file", "line", "cites", "says", "unreachable")
    return {**picked(item, keys), "hits": version.hits.get(item.id, 0)}


def _version(version: Coverage) -> dict[str, Any]:
    def figure(kind: str | None) -> dict[str, int]:
        return dict(zip(("covered", "total"), version.figure(kind), strict=True))

    return {
        "rules": version.name,
        "percent": version.percent,
        **figure(None),
        "by_kind": {kind: figure(kind) for kind in KINDS},
        "changed_since": version.since,
        "unmeasured_changes": version.unmeasured,
        "tables_left_out": version.left_out,
        "not_covered": [item.id for item in version.missed],
        "fired": [{"id": item.id, "where": where} for item, where in version.fired.items()],
        "items": [_item(item, version) for item in version.items],
    }


def json_text(report: Measured) -> str:
    document = {
        "format_version": FORMAT_VERSION,
        "passed": not report.failures(),
        "failures": report.failures(),
        "warnings": report.warnings,
        "fail_under": report.fail_under,
        "rule_sets": [_version(version) for version in report.versions],
        "scenarios": outcome_formats.document(report.outcomes, report.not_run) if report.outcomes else None,
        "mutation": [score_formats.document(mutation) for mutation in report.mutations],
    }
    return json.dumps(document, indent=2) + "\n"
