"""A scenario file and its cases, as pytest sees them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from semrules._errors import SemrulesError
from semrules._formatting import printable
from semrules._rules.loading import RuleSet
from semrules._ruletools.scenarios import Case, load_suite, outcome_formats, run_case

_LOADED = pytest.StashKey[dict[str, RuleSet]]()


class ScenarioFile(pytest.File):
    def collect(self) -> Iterator["ScenarioItem"]:
        try:
            suite = load_suite([self.path], loaded=self.config.stash.setdefault(_LOADED, {}))
        except SemrulesError as error:
            raise self.CollectError("\n".join(printable(str(fault)) for fault in error.faults)) from None
        for case in suite.cases:
            yield ScenarioItem.from_parent(self, name=printable(case.name), case=case, rules=suite.rules[case.rules])


class ScenarioItem(pytest.Item):
    def __init__(self, *, case: Case, rules: RuleSet, **others: Any) -> None:
        super().__init__(**others)
        self.case, self.rules = case, rules

    def runtest(self) -> None:
        outcome = run_case(self.case, self.rules)
        if outcome.skipped:
            pytest.skip(outcome.skipped)
        if outcome.failed:
            pytest.fail("\n".join(map(printable, outcome_formats.failure(outcome))), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.case.line - 1, self.name
