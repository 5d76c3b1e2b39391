"""Mutants, and what came of them."""

from collections.abc import Mapping
from typing import Literal

from attrs import field, frozen

from semrules._rules.text import RuleText

# `same` and `unreachable` are never run. They and `invalid`, which does not load, are outside the score.
Status = Literal["killed", "survived", "invalid", "same", "unreachable"]
PARAMETERS = "parameters"
RESTORE = "restore"  # the operator that puts back a row which the rule set has removed


@frozen(kw_only=True)
class Mutant:
    """A rule set with one small change. Its id is made of names, so no layout or other row alters it."""

    id: str
    operator: str
    table: str  # or PARAMETERS
    rules: tuple[str, ...]  # `table/id` of the rows that it touches, or `parameters/name`
    path: tuple[str | int, ...]  # to the key that it changes, within the row
    file: str
    line: int | None
    cites: str
    description: str
    expressions: tuple[str, ...]  # what an explanation of it is about: the value that it changes, or its rows' `when`
    text: RuleText = field(repr=False, eq=False)  # the whole rule set, changed


@frozen
class MutantResult:
    """What came of one mutant. `detail` is the scenario that noticed, or why it is outside the score."""

    mutant: Mutant
    status: Status
    detail: str = ""
    scenarios_run: int = 0


@frozen
class SurvivorExplanation:
    """Why a mutant survives. With `about`, it holds only while the mutant's expressions are among those."""

    mutant: str
    reason: str
    about: tuple[str, ...]
    file: str
    line: int | None
    inherited: bool  # written for a rule set that this one extends


@frozen
class StaleExplanation:
    explanation: SurvivorExplanation
    why: str


@frozen
class MutationOptions:
    """Which tables to mutate, and what makes the check fail."""

    tables: tuple[str, ...] = ()
    kill_at_least: float | None = None
    require_explanations: bool = False


@frozen(kw_only=True)
class MutationReport:
    """The results of all the mutants of one rule set."""

    options: MutationOptions
    rules_name: str
    rules_hash: str
    scenarios: int
    failing: tuple[str, ...]  # scenarios that fail with no mutant, and so can notice nothing
    verdicts: tuple[MutantResult, ...]
    reasons: Mapping[str, str]  # by mutant id
    stale: tuple[StaleExplanation, ...]

    def having(self, status: Status) -> list[MutantResult]:
        return [verdict for verdict in self.verdicts if verdict.status == status]

    @property
    def unexplained(self) -> list[MutantResult]:
        return [verdict for verdict in self.having("survived") if verdict.mutant.id not in self.reasons]

    @property
    def scored(self) -> int:
        return len(self.having("killed")) + len(self.having("survived"))

    @property
    def percent(self) -> float | None:
        return 100 * len(self.having("killed")) / self.scored if self.scored else None

    @property
    def failures(self) -> tuple[str, ...]:
        """A sentence for each check that failed."""
        least, strict = self.options.kill_at_least or 0, self.options.require_explanations
        checks = {
            f"Scenarios that fail with no mutant, and so kill none: {len(self.failing):,}.": bool(self.failing),
            f"Under {least:g}% of the mutants are killed.": self.percent is not None and self.percent < least,
            f"Survivors with no explanation: {len(self.unexplained):,}.": strict and bool(self.unexplained),
            f"Explanations to remove: {len(self.stale):,}.": strict and bool(self.stale),
        }
        return tuple(f"{self.rules_name}: {message}" for message, failed in checks.items() if failed)
