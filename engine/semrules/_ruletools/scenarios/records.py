"""Scenarios once read, and what came of running them. Times are the engine's minutes. All of it can be pickled."""

from collections.abc import Mapping
from datetime import date, datetime
from pathlib import PurePath
from typing import Any

from attrs import field, frozen

from semrules._records import Data
from semrules._rules.loading import RuleSet
from semrules._run.result import Result


@frozen
class Cell:
    """One expected value. `scale` takes the output column's unit to the one that the value is written in."""

    name: str
    column: str
    value: Any
    scale: float = 1
    adds_up: bool = False  # it is an output of which several rows make one total


@frozen(kw_only=True)
class Claim:
    """An expectation about some output rows: which are meant, and what they hold. With no `rows`, none exists."""

    label: str
    line: int
    time: float
    code: str | None = None
    combination: str | None = None
    level: float | None = None
    issued: float | None = None
    period: float | None = None
    band: float | None = None
    price: float | None = None
    rows: tuple[tuple[Cell, ...], ...] = ()


@frozen
class ProfileCorner:
    time: float
    mw: float | None


@frozen
class ValueStep:
    """A value that holds from a time, or with none from the first, until the next step."""

    line: int
    time: float | None
    value: Any


@frozen
class Figure:
    """What is expected of one of a schedule's values. `name` is empty for those of the whole system."""

    name: str
    column: str
    line: int
    steps: tuple[ValueStep, ...]


@frozen
class Market:
    """What makes a scenario a run of the market schedule."""

    run_type: str
    days_before: int  # that are scheduled first, each from the state of the last
    needs_solver: bool


@frozen
class Expectation:
    """One key under `expect`. Its items are corners, claims, figures or pieces of text, according to the subject."""

    subject: str
    line: int
    items: tuple[Any, ...]


WITHOUT_A_RUN = ("checks", "unit_type")  # the subjects in which no run has a part


@frozen(kw_only=True)
class Case:
    """One scenario for one version."""

    title: str
    working: str = field(repr=False)
    file: str
    line: int
    version: str  # the name of the rule set that it was written for
    rules: str  # what `load_rules` takes to load that rule set
    parameters: tuple[tuple[str, float | None], ...]
    data: Data = field(repr=False)
    day: date
    window: tuple[float, float] | None  # None is the version's whole day
    widen: bool  # the window is a default one, to be taken out to the rule set's period boundaries
    period: int | None
    as_of: datetime | None
    assume: tuple[tuple[str, str], ...]
    energy_scale: float  # from MWh to the scenario's unit of energy
    tolerance: float
    expected: tuple[Expectation, ...] = field(repr=False)
    market: Market | None = None
    units: tuple[str] | None = None  # the one whose results are expected, if the data has others too

    @property
    def name(self) -> str:
        return f"{self.title} [{self.version}]"

    @property
    def id(self) -> str:
        return f"{PurePath(self.file).name}::{self.name}"


@frozen
class Suite:
    """The cases that were loaded. `rules` has the rule set of each, under the case's own `rules`."""

    cases: tuple[Case, ...]
    rules: Mapping[str, RuleSet]
    warnings: tuple[str, ...]


@frozen
class NotRun:
    """A scenario that was loaded, but not chosen for any version, and why."""

    case: Case
    reason: str


@frozen
class Mismatch:
    line: int
    subject: str
    expected: str
    actual: str


@frozen
class ScenarioOutcome:
    """What came of one case. `result` is None if nothing was profiled, and `skipped` says why it was not run."""

    case: Case
    rules_name: str
    mismatches: tuple[Mismatch, ...]
    result: Result | None = field(repr=False, eq=False)
    seconds: float = field(eq=False)
    skipped: str | None = None

    @property
    def passed(self) -> bool:
        return not self.mismatches and not self.skipped

    @property
    def failed(self) -> bool:
        return bool(self.mismatches)
