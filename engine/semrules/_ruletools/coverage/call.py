"""The public call `coverage`, and its result."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from attrs import field, frozen

from semrules._analysis.check import check
from semrules._records import Data
from semrules._rules.loading import RuleSet, load_rules, warnings_of
from semrules._ruletools.coverage import by_line, coverage_formats
from semrules._ruletools.coverage.changed import changed_only, changed_refs
from semrules._ruletools.coverage.coverage_formats import Measured
from semrules._ruletools.coverage.measure import Coverage, by_version, of_data, of_scenarios
from semrules._ruletools.coverage.recorder import Recorder
from semrules._ruletools.mutation.records import MutationOptions
from semrules._ruletools.mutation.scoring import run_mutation
from semrules._ruletools.scenarios import Case, Suite, load_suite, not_run, select, suite_warnings
from semrules._run.notices import left_out_lines
from semrules._run.planning import plan, refuse_unused
from semrules._run.tasks import advancing, shown_progress
from semrules._run.window import refusal

_Path = str | os.PathLike[str]


@frozen(kw_only=True)
class CoverageReport:
    """How much of each rule set the scenarios or the data reached: its rows, and the outcomes of their conditions.

    `percent` and `not_covered` are keyed by the rule set's name.
    """

    percent: Mapping[str, float]  # rounded down, so that 100 means all
    not_covered: Mapping[str, tuple[str, ...]]
    failures: tuple[str, ...]  # each reason that the check fails
    warnings: tuple[str, ...]
    _measured: Measured = field(repr=False, eq=False)

    @property
    def ok(self) -> bool:
        """Whether there are no `failures`."""
        return not self.failures

    def to_text(self) -> str:
        """What `semrules coverage` prints, apart from the warnings."""
        return coverage_formats.text(self._measured)

    def to_json(self) -> str:
        """The report as JSON, as the command gives it."""
        return coverage_formats.json_text(self._measured)

    def to_markdown(self) -> str:
        """The report as Markdown, for a pull request or a CI summary."""
        return coverage_formats.markdown(self._measured)

    def to_cobertura(self) -> str:
        """The coverage of the rule files, as Cobertura XML."""
        return by_line.cobertura(self._measured)

    def to_lcov(self) -> str:
        """The coverage of the rule files, as an LCOV tracefile."""
        return by_line.lcov(self._measured)

    def to_junit(self) -> str:
        """The scenarios' results, the other failures and the warnings, as JUnit XML."""
        return coverage_formats.junit(self._measured)


class _Subject(NamedTuple):
    """A rule set, the scenarios that were run under it, and what they reached."""

    rules: RuleSet
    cases: Sequence[Case]
    reached: Coverage


def coverage(
    rules: _Path | RuleSet | None = None,
    *,
    scenarios: _Path | Iterable[_Path] = (),
    written_for: str | None = None,
    data: Data | None = None,
    day: date | None = None,
    start: date | datetime | None = None,
    end: date | datetime | None = None,
    units: Iterable[str] | None = None,
    assume: Mapping[str, str] | None = None,
    changed_since: _Path | RuleSet | None = None,
    fail_under: float | None = None,
    mutate: bool = False,
    mutate_tables: Iterable[str] = (),
    kill_at_least: float | None = None,
    require_explanations: bool = False,
    keep_going: bool = False,
    strict: bool = False,
) -> CoverageReport:
    """Measure which rules some scenarios reach, or with `data` which rules a run of that data reaches.

    `scenarios` are files or folders, by default the shipped ones. With no `rules`, each rule set that they are written
    for is measured, and for `data` the default one. The window, `units` and `assume` are as for `profile`. The other
    arguments are the options of `semrules coverage`. Raises InputError or RulesError.
    """
    paths = [Path(scenarios)] if isinstance(scenarios, str | os.PathLike) else list(map(Path, scenarios))
    mutation = MutationOptions(tuple(mutate_tables), kill_at_least, require_explanations)
    if data is None:
        refuse_unused(
            "without data", day=day, start=start, end=end, units=units, assume=assume, keep_going=keep_going or None
        )
    else:
        refuse_unused("with data", scenarios=paths or None, written_for=written_for, mutate=mutate or None)
    if not mutate and mutation != MutationOptions():
        raise refusal("an option for mutation has no use without mutate", "Pass mutate=True.")
    if not all(0 <= percent <= 100 for percent in (fail_under, kill_at_least) if percent is not None):
        raise refusal("fail_under and kill_at_least are percentages", "Give each from 0 to 100.")
    chosen, base = _loaded(rules), _loaded(changed_since)
    if data is None:
        suite = load_suite(paths)
        cases = select(suite.cases, chosen, written_for=written_for)
        subjects, warnings = list(_of_scenarios(suite, cases, chosen)), suite_warnings(suite, paths, chosen)
        left_out, passed_over = [], not_run(suite.cases, cases)
    else:
        chosen = chosen or load_rules()
        recorder = Recorder(chosen)
        run = plan(
            data, recorder.rules, day=day, start=start, end=end, units=units, assume=assume, keep_going=keep_going
        )
        checking = partial(check, data, recorder.rules, units=run.terms.units, assume=assume)
        with shown_progress.get()("Profiling", run.size) as advance:
            subjects = [_Subject(chosen, (), of_data(recorder, checking, run.parts(advance)))]
        warnings, left_out, passed_over = run.warnings, left_out_lines(run.left_out), []
    versions = [changed_only(one.reached, base, one.rules) if base else one.reached for one in subjects]
    mutations = [
        run_mutation(
            one.rules, one.cases, paths, mutation, only=changed_refs(base, one.rules) if base else None, base=base
        )
        for one in subjects
        if mutate
    ]
    warnings = tuple(dict.fromkeys((*warnings_of(filter(None, (chosen, base))), *warnings)))
    measured = Measured(versions, fail_under, mutations, left_out, passed_over, warnings, strict)
    return CoverageReport(
        percent={version.name: version.percent for version in versions},
        not_covered={version.name: tuple(item.id for item in version.missed) for version in versions},
        failures=tuple(measured.failures()),
        warnings=warnings,
        measured=measured,
    )


def _loaded(rules: _Path | RuleSet | None) -> RuleSet | None:
    return rules if rules is None or isinstance(rules, RuleSet) else load_rules(rules)


def _of_scenarios(suite: Suite, cases: list[Case], rules: RuleSet | None) -> Iterator[_Subject]:
    with shown_progress.get()("Running scenarios", len(cases)) as advance:
        for own, its_cases in [(rules, cases)] if rules else by_version(suite, cases):
            yield _Subject(own, its_cases, of_scenarios(own, advancing(its_cases, advance)))
