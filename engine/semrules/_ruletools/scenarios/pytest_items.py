"""A scenario file and its cases, as pytest sees them."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pytest

from semrules._errors import SemrulesError
from semrules._formatting import printable
from semrules._rules.loading import RuleSet
from semrules._ruletools.scenarios import Case, load_suite, outcome_formats, run_case, suite_warnings
from semrules._ruletools.scenarios.loading import misnamed

_LOADED = pytest.StashKey[dict[str, RuleSet]]()
_WARNED = pytest.StashKey[set[str]]()
_SEARCHED = pytest.StashKey[set[Path]]()


def warn_of_misnamed(node: pytest.Collector, folder: Path) -> None:
    """Warn of each file in the folder that holds scenarios, but that pytest will not collect."""
    searched = node.config.stash.setdefault(_SEARCHED, set())
    if folder not in searched:
        searched.add(folder)
        _warn(node, filter(None, map(misnamed, sorted(folder.iterdir()))))


def _warn(node: pytest.Collector, warnings: Iterable[str]) -> None:
    warned = node.config.stash.setdefault(_WARNED, set())
    for warning in warnings:
        if warning not in warned:
            warned.add(warning)
            node.warn(pytest.PytestCollectionWarning(printable(warning)))


class ScenarioFile(pytest.File):
    def collect(self) -> Iterator["ScenarioItem"]:
        try:
            suite = load_suite([self.path], loaded=self.config.stash.setdefault(_LOADED, {}))
        except SemrulesError as error:
            raise self.CollectError("\n".join(printable(str(fault)) for fault in error.faults)) from None
        _warn(self, suite_warnings(suite, [self.path]))
        warn_of_misnamed(self, self.path.parent)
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
