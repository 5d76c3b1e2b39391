"""The result of a mutation run, for a terminal, for programs and for a pull request."""

import json
from collections.abc import Iterator
from math import floor
from pathlib import Path
from typing import Any

from semrules._formatting import escaped, markdown_page, picked
from semrules._ruletools.mutation.records import Mutant, MutantResult, MutationReport, Status

FORMAT_VERSION = 1
_STATUSES: tuple[Status, ...] = ("killed", "survived", "invalid", "same", "unreachable")
_MOST_IN_MARKDOWN = 100  # a comment on a pull request has a limit on its length


def _place(file: str, line: int | None) -> str:
    path, here = Path(file).absolute(), Path.cwd()
    shown = path.relative_to(here).as_posix() if path.is_relative_to(here) else file
    return f"{shown}:{line}" if line else shown


def _summary(report: MutationReport) -> list[str]:
    count = {status: len(report.having(status)) for status in _STATUSES}
    # Rounded down, so that a score just short of a threshold never reads as meeting it.
    score = "" if report.percent is None else f" ({floor(1000 * count['killed'] / report.scored) / 10:.1f}%)"
    return [
        f"{report.rules_name}: {count['killed']:,} of {report.scored:,} mutants killed{score}.",
        f"Survivors: {count['survived']:,}, of which {len(report.unexplained):,} unexplained.",
        f"Passing scenarios: {report.scenarios - len(report.failing):,} of {report.scenarios:,}.",
        f"Outside the score: {count['invalid']:,} that do not load, {count['same']:,} proved the same, "
        f"{count['unreachable']:,} of unreachable rows.",
    ]


def _stale(report: MutationReport) -> list[str]:
    return [f"{_place(s.explanation.file, s.explanation.line)}: {s.explanation.mutant} {s.why}." for s in report.stale]


def _explained(report: MutationReport) -> dict[str, list[Mutant]]:
    by_reason: dict[str, list[Mutant]] = {}
    for verdict in report.having("survived"):
        if reason := report.reasons.get(verdict.mutant.id):
            by_reason.setdefault(reason, []).append(verdict.mutant)
    return by_reason


def _entry(mutant: Mutant) -> str:
    """An entry for survivors.yaml. Its reason is blank, so that it is refused until someone gives one."""
    about = mutant.expressions[0] if len(mutant.expressions) == 1 else mutant.expressions
    about_key = f"about: {json.dumps(about)}, " if about else ""
    return f'{{mutants: {json.dumps([mutant.id])}, {about_key}reason: ""}}'


def lines(report: MutationReport) -> Iterator[str]:
    if explained := _explained(report):
        yield "Explained survivors"
        for reason, mutants in explained.items():
            yield from (f"  {mutant.id}" for mutant in mutants)
            yield f"    {reason}"
        yield ""
    if report.unexplained:
        yield "Mutants that no scenario notices"
        for verdict in report.unexplained:
            mutant = verdict.mutant
            yield f"  {mutant.id}"
            yield f"    {mutant.description}{'' if verdict.scenarios_run else ' No scenario reaches it.'}"
            yield f"    {_place(mutant.file, mutant.line)}{f' ({mutant.cites})' if mutant.cites else ''}"
            yield f"    To explain it: {_entry(mutant)}"
        yield ""
    if report.stale:
        yield from ("Explanations to remove", *(f"  {line}" for line in _stale(report)), "")
    yield from _summary(report)


def markdown(report: MutationReport) -> str:
    parts = ["## Mutation testing", " ".join(map(escaped, _summary(report)))]
    if survivors := [*report.unexplained, *(v for v in report.having("survived") if v.mutant.id in report.reasons)]:
        rows = ["| Survivor | Change | Where | Citation | Explanation |", "|---|---|---|---|---|"]
        for mutant in (verdict.mutant for verdict in survivors[:_MOST_IN_MARKDOWN]):
            cells = mutant.id, mutant.description.replace("`", ""), _place(mutant.file, mutant.line), mutant.cites
            rows.append(f"| {' | '.join(map(escaped, (*cells, report.reasons.get(mutant.id, 'None'))))} |")
        parts.append("\n".join(rows))
    if len(survivors) > _MOST_IN_MARKDOWN:
        parts.append(f"The text and JSON reports list the other {len(survivors) - _MOST_IN_MARKDOWN:,}.")
    if report.stale:
        parts += ["Explanations to remove:", "\n".join(f"- {escaped(line)}" for line in _stale(report))]
    return markdown_page(parts)


def document(report: MutationReport) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "rules": {"name": report.rules_name, "hash": report.rules_hash},
        "scenarios": report.scenarios,
        "failing_scenarios": list(report.failing),
        "percent": report.percent,
        "counts": {status: len(report.having(status)) for status in _STATUSES},
        "mutants": [_mutant(verdict, report) for verdict in report.verdicts],
        "stale_explanations": [
            {"mutant": s.explanation.mutant, "file": s.explanation.file, "line": s.explanation.line, "why": s.why}
            for s in report.stale
        ],
        "failures": list(report.failures),
    }


def _mutant(verdict: MutantResult, report: MutationReport) -> dict[str, Any]:
    keys = ("id", "operator", "rules", "file", "line", "cites", "description", "expressions")
    return {
        **picked(verdict.mutant, keys),
        "status": verdict.status,
        "killed_by": verdict.detail if verdict.status == "killed" else None,
        "reason": None if verdict.status == "killed" else verdict.detail or report.reasons.get(verdict.mutant.id),
        "scenarios_run": verdict.scenarios_run,
    }
