"""The trace as a Markdown page, and as JSON."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import PurePath
from typing import Any

from semrules._formatting import escaped, markdown_page, markdown_table
from semrules._ruletools.scenarios import Case
from semrules._ruletools.traceability.outline import OutlinePlace
from semrules._ruletools.traceability.trace import Trace, TracedRule, scenarios_of

FORMAT_VERSION = 1
_EXAMPLES = 2

_PREFACE = """\
Each paragraph and table row of Appendix O, the rules that cite it, and the passing scenarios in which those rules \
decided something. The numbers are those of `npdr-draft`'s text. The labels and notes are our own, not the Code's \
words. A rule is written `table/row`, and `semrules rules show RULES TABLE` prints it. A parameter decides nothing \
itself, so it brings no scenarios. The examples are those that use the fewest rules.

`semrules rules trace RULES [PATH]...` generates this page, and `--format json` lists every scenario."""


def markdown(trace: Trace) -> str:
    return markdown_page(_blocks(trace))


def _blocks(trace: Trace) -> Iterator[str]:
    yield f"# Traceability of {escaped(trace.name)}"
    yield _PREFACE
    ruled = [rules for rules in trace.places.values() if rules]
    counts = {
        "Paragraphs and table rows": len(trace.places),
        "With a rule and a scenario": sum(any(rule.scenarios for rule in rules) for rules in ruled),
        "With a rule, but no scenario": sum(not any(rule.scenarios for rule in rules) for rules in ruled),
        "With no rule, for the reason given": len(trace.places) - len(ruled) - len(trace.gaps),
        "With no rule and no reason": len(trace.gaps),
        "Scenarios that pass": trace.scenarios - len(trace.failing),
        "Scenarios that fail, and are left out": len(trace.failing),
    }
    yield markdown_table(("Count of", "Number"), ((label, f"{count:,}") for label, count in counts.items()))
    for section, places in groupby(trace.places, key=lambda place: place.section):
        yield f"## {section}"
        yield markdown_table(
            ("Place", "Subject", "Rules", "Scenarios"), (_row(place, trace.places[place]) for place in places)
        )
    if trace.others:
        yield "## Other rules"
        yield "These cite another part of the Code, or a table as a whole."
        rows = ((f"`{rule.ref}`", escaped(rule.cites), _scenarios([rule])) for rule in trace.others)
        yield markdown_table(("Rule", "Citation", "Scenarios"), rows)
    if trace.unknown:
        yield "## Citations that Appendix O lacks"
        yield markdown_table(("Rule", "Citation"), ((f"`{rule.ref}`", escaped(name)) for rule, name in trace.unknown))


def _row(place: OutlinePlace, rules: Sequence[TracedRule]) -> tuple[str, ...]:
    named = ", ".join(f"`{rule.ref}`" for rule in rules) or "No rule"
    note = place.note or ("" if rules else "**No reason is recorded.**")
    return place.key, place.label, f"{named}. {note}" if note else named, _scenarios(rules)


def _scenarios(rules: Sequence[TracedRule]) -> str:
    if cases := scenarios_of(rules):
        titles = "; ".join(f"{escaped(case.title)} ({escaped(_stem(case))})" for case in cases[:_EXAMPLES])
        return f"{len(cases):,}{', such as' if len(cases) > _EXAMPLES else ''}: {titles}"
    if reason := next((rule.unreachable for rule in rules if rule.unreachable), None):
        return f"Unreachable: {escaped(reason)}"
    return "None" if any("value" not in rule.definition.data for rule in rules) else ""


def _stem(case: Case) -> str:
    return PurePath(case.file).name.partition(".scenario.")[0]


def document(trace: Trace) -> dict[str, Any]:
    every = {rule.ref: rule for rules in (*trace.places.values(), trace.others) for rule in rules}
    return {
        "format_version": FORMAT_VERSION,
        "name": trace.name,
        "hash": trace.hash,
        "places": [
            {"place": place.id, "label": place.label, "note": place.note or None, "rules": [rule.ref for rule in rules]}
            for place, rules in trace.places.items()
        ],
        "rules": {ref: _rule(every[ref]) for ref in sorted(every)},
        "unknown_citations": [{"rule": rule.ref, "citation": name} for rule, name in trace.unknown],
        "failing_scenarios": [case.id for case in trace.failing],
    }


def _rule(rule: TracedRule) -> dict[str, Any]:
    return {
        "cites": rule.cites,
        "file": rule.definition.file,
        "line": rule.definition.line,
        "unreachable": rule.unreachable,
        "scenarios": [case.id for case in rule.scenarios],
    }
