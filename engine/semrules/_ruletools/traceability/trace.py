"""Join the outline, the rules' citations and the scenarios' runs."""

from collections.abc import Iterator, Mapping, Sequence

from attrs import frozen

from semrules._errors import Fault, RulesError
from semrules._rules.loading import RuleSet
from semrules._rules.text import Definition, RuleText
from semrules._rules.unreachable import unreachable_reason
from semrules._ruletools.coverage.recorder import Recorder
from semrules._ruletools.scenarios import Case, run_case
from semrules._ruletools.traceability.citations import cited, is_elsewhere
from semrules._ruletools.traceability.outline import OutlinePlace, read_outline


@frozen(eq=False)
class TracedRule:
    """A row, or a parameter, with the passing scenarios in which it decided something."""

    ref: str
    definition: Definition
    scenarios: tuple[Case, ...]

    @property
    def cites(self) -> str:
        return str(self.definition.data.get("cites", ""))

    @property
    def unreachable(self) -> str | None:
        return unreachable_reason(self.definition)


@frozen
class Trace:
    """The rules and scenarios for each place in Appendix O."""

    name: str
    hash: str
    scenarios: int
    failing: tuple[Case, ...]
    places: Mapping[OutlinePlace, Sequence[TracedRule]]
    others: tuple[TracedRule, ...]  # they cite no one paragraph or table row of Appendix O
    unknown: tuple[tuple[TracedRule, str], ...]

    @property
    def gaps(self) -> list[OutlinePlace]:
        """With no rule, and no reason for that."""
        return [place for place, rules in self.places.items() if not rules and not place.note]


def trace(rules: RuleSet, cases: Sequence[Case]) -> Trace:
    """Raises RulesError for a rule set that is not of Appendix O."""
    outline, (deciding, failing) = read_outline(), _runs(rules, cases)
    places: dict[OutlinePlace, list[TracedRule]] = {place: [] for place in outline}
    others, unknown = list[TracedRule](), list[tuple[TracedRule, str]]()
    for ref, entry, is_foreign in _entries(rules._compiled.text):
        rule = TracedRule(ref, entry, tuple(deciding.get(ref, ())))
        found = cited("" if is_foreign and "Appendix O" not in rule.cites else rule.cites, outline)
        for place in found.places:
            places[place].append(rule)
        unknown += ((rule, name) for name in found.unknown)
        if not found.places:
            others.append(rule)
    if not any(places.values()):
        hint = "Trace a rule set whose rows have citations such as `Appendix O, paragraph 19`."
        raise RulesError([Fault(message=f"no rule of {rules.name} cites Appendix O", hint=hint)])
    return Trace(rules.name, rules.hash, len(cases), tuple(failing), places, tuple(others), tuple(unknown))


def _entries(text: RuleText) -> Iterator[tuple[str, Definition, bool]]:
    """Each rule, and whether its table is from another appendix, whose tables a bare `Table 5` then means."""
    for table in sorted(text.tables.values(), key=lambda table: table.name):
        yield from ((f"{table.name}/{row.id}", row, is_elsewhere(table.cites)) for row in table.rows)
    yield from ((f"parameters/{name}", entry, False) for name, entry in text.parameters.items())


def _runs(rules: RuleSet, cases: Sequence[Case]) -> tuple[dict[str, list[Case]], list[Case]]:
    """For each rule, the scenarios with the fewest other rules come first, being the most nearly about it."""
    recorder, runs, failing = Recorder(rules), [], []
    for case in cases:
        recorder.clear()
        outcome = run_case(case, recorder.rules)
        if outcome.passed:
            runs.append((case, recorder.reached() & rules._compiled.rows.keys()))
        elif outcome.failed:
            failing.append(case)
    deciding: dict[str, list[Case]] = {}
    for case, reached in sorted(runs, key=lambda run: (len(run[1]), run[0].id)):
        for ref in reached:
            deciding.setdefault(ref, []).append(case)
    return deciding, failing


def scenarios_of(rules: Sequence[TracedRule]) -> list[Case]:
    """Each once, starting with the first for each rule in turn."""
    ranked = [(rank, case) for rule in rules for rank, case in enumerate(rule.scenarios)]
    return list({id(case): case for _, case in sorted(ranked, key=lambda pair: pair[0])}.values())
