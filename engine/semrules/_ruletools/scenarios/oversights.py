"""What a run of scenarios passes over, though its author may think that it is checked."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from semrules._formatting import counted, shown_path
from semrules._rules.files import files_within, head_of
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet, warnings_of
from semrules._ruletools.scenarios.loading import is_scenario, misnamed
from semrules._ruletools.scenarios.records import Case, ScenarioOutcome, Suite


def suite_warnings(suite: Suite, paths: Sequence[Path], rules: RuleSet | None = None) -> tuple[str, ...]:
    """Every warning for a run of the suite that was loaded from `paths`, against `rules` or each scenario's own."""
    found = [*suite.warnings, *(warnings_of([rules]) if rules else _untested_rule_sets(suite.cases))]
    if all(path.is_dir() for path in paths):  # whoever names a file means to leave the others out
        found += _missed_scenarios(suite, [rules] if rules else list(suite.rules.values()))
    return tuple(dict.fromkeys(found))


def strict_failures(warnings: Sequence[str], outcomes: Sequence[ScenarioOutcome]) -> list[str]:
    """What fails a strict run, beyond a scenario that fails."""
    found = [f"A strict run allows no warnings, and has {len(warnings):,}."] if warnings else []
    if skipped := sum(bool(outcome.skipped) for outcome in outcomes):
        found.append(f"A strict run may skip nothing, and skipped {counted(skipped, 'scenario')}.")
    return found


def _untested_rule_sets(cases: Sequence[Case]) -> Iterator[str]:
    """A warning for each file that is in a rule set's folder, or just below it, but tests only shipped versions."""
    shipped = shipped_names()
    tests_own_rules = {case.file for case in cases if case.rules not in shipped}
    for file in sorted({case.file for case in cases} - tests_own_rules):
        for folder, written in zip(Path(file).resolve().parents, (".", ".."), strict=False):
            if head_of(folder):
                yield (
                    f"{file} tests only shipped versions, and not the rule set in {folder.name}. "
                    f"To test that, write `rules: {written}` in the file, or give --rules."
                )
                break


def _missed_scenarios(suite: Suite, rule_sets: Sequence[RuleSet]) -> Iterator[str]:
    """A warning for each scenario file that is in the folder of one of these rule sets, but was not loaded."""
    loaded = {Path(file).resolve() for file in {case.file for case in suite.cases}}
    for rules in rule_sets:
        for path in files_within(Path(shown_path(rules._compiled.text.file)).parent):
            if is_scenario(path) and path.resolve() not in loaded:
                yield f"{path} is in the folder of {rules.name}, but is not run. Give that folder as a PATH too."
            elif "scenario" in path.name.lower() and (warning := misnamed(path)):
                yield warning
