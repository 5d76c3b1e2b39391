"""The library's `diff`, which the command calls too."""

import os
from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import nullcontext
from datetime import date, datetime

from attrs import evolve, field, frozen

from semrules._errors import Fault, InputError, RulesError, SemrulesError
from semrules._formatting import json_text
from semrules._input.finding import Location
from semrules._input.times import time_style
from semrules._records import Data
from semrules._rules.compiler import recompiled
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet, load_rules, warnings_of, with_parameters
from semrules._ruletools.diff import as_html, as_json, as_markdown, as_text
from semrules._ruletools.diff.changes import compare
from semrules._ruletools.diff.impact import Impact, measure, plan_both
from semrules._ruletools.diff.plots import PlotInput, plot_input
from semrules._ruletools.diff.rule_diff import ChangeDetail, RuleDiff, details_of
from semrules._ruletools.lint import idle_rows
from semrules._run.intake import Terms, inputs_of
from semrules._run.planning import calendar_of, check_types, refuse_unused
from semrules._run.sound_units import leave_out_faulty_units
from semrules._run.sources import InputInMemory
from semrules._run.spool import spooled
from semrules._run.tasks import shown_progress

TOP = 20  # the periods listed for a reader, unless another number is asked for
_Path = str | os.PathLike[str]


@frozen(kw_only=True)
class Diff:
    """The changes between two rule sets and, with data, their impact. Its methods give what the command prints."""

    old: RuleSet
    new: RuleSet
    changes: tuple[ChangeDetail, ...] = field(repr=False)
    impact: Impact | None = field(repr=False)
    warnings: tuple[str, ...]
    _top: int | None = field(default=None, repr=False)
    _plots: PlotInput | None = field(default=None, repr=False, eq=False)
    _why_no_plots: str | None = field(default=None, repr=False)
    _seed: int | None = field(default=None, repr=False)  # of the search for witnesses, if the command made one

    @property
    def ok(self) -> bool:
        """Whether the versions are the same, and no unit was left out. If not, the command exits with 1."""
        return not self.changes and not (self.impact and (self.impact.differing_units or self.impact.left_out))

    def to_text(self) -> str:
        """The comparison as plain text."""
        return "".join(f"{line}\n" for line, _ in as_text.lines(self._for_reading(), as_text.WIDTH))

    def to_markdown(self) -> str:
        """The comparison as Markdown."""
        return as_markdown.markdown(self._for_reading())

    def to_html(self) -> str:
        """The comparison as one HTML page."""
        return as_html.html(self._for_reading(), self._plots.drawn() if self._plots else None, self._why_no_plots)

    def to_json(self) -> str:
        """The comparison as JSON."""
        return json_text(as_json.document(RuleDiff(self.old, self.new, self.changes, self.impact, self._seed)))

    def _for_reading(self) -> RuleDiff:
        impact = self.impact.largest(TOP) if self.impact and self._top is None else self.impact
        return RuleDiff(self.old, self.new, self.changes, impact, self._seed)


def diff(
    old: RuleSet | _Path,
    new: RuleSet | _Path,
    data: Data | _Path | Collection[_Path] | None = None,
    *,
    day: date | None = None,
    start: date | datetime | None = None,
    end: date | datetime | None = None,
    units: Iterable[str] | None = None,
    assume: Mapping[str, str] | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    recursive: bool = False,
    top: int | None = None,
    executor: Executor | None = None,
    keep_going: bool = False,
) -> Diff:
    """Compare two rule sets, each a RuleSet, a shipped version's name or a folder. It prints nothing.

    With `data`, both are run on it. That is a Data, or one or more paths, which are read a day at a time.
    `day`, `start`, `end`, `units`, `assume`, `executor` and `keep_going` are as for `profile`.
    `date_order` and `recursive` are as for `read_data`.
    `timezone` is the zone of times that have no offset, in the files and in `start` and `end`. By default it is UTC.
    `top` keeps only so many of the periods that differ most. With 0, all are kept and every format lists them.
    By default all are kept, JSON lists them all, and the other formats list 20.

    Raises RulesError or InputError, whose `faults` list all that is wrong.
    """
    versions = load_both(old, new)
    changes = compare(*versions)
    warnings = () if versions[1].name in shipped_names() else tuple(idle_rows(versions[1]._compiled))
    result = Diff(
        old=versions[0],
        new=versions[1],
        changes=details_of(*versions, changes),
        impact=None,
        warnings=warnings,
        top=top,
    )
    options = {"day": day, "start": start, "end": end, "assume": assume}
    of_files = {"date_order": date_order, "recursive": recursive or None}
    if data is None:
        of_run = {"units": units, "timezone": timezone, "top": top, "keep_going": keep_going or None}
        refuse_unused("without data", **options, **of_files, **of_run)
        return evolve(result, warnings=(*warnings_of(versions), *warnings))
    check_types(**options, executor=executor)
    if not _is_paths(data):
        check_types(data=data)
        refuse_unused("without files to read", **of_files)
    if top is not None and (not isinstance(top, int) or top < 0):
        raise InputError([Fault(message=f"top is {top!r}", hint="Pass a whole number, or 0 for all.")])
    units = units if units is None or isinstance(units, str) else list(units)  # an iterator would serve only once
    terms = [
        evolve(Terms.of(calendar_of(own), units, assume, None), compared_with=other)
        for own, other in (versions, versions[::-1])
    ]
    progress = shown_progress.get()
    inputs = inputs_of(*(own.calendar for own in terms))
    window = day, _in_zone(start, timezone), _in_zone(end, timezone)
    with (
        nullcontext(data)
        if isinstance(data, Data)
        else spooled(Location.of(data, recursive), timezone, inputs, executor, progress, date_order=date_order)
    ) as opened:
        source = InputInMemory(opened, inputs) if isinstance(opened, Data) else opened
        runs = plan_both(source, terms, window, executor)
        if keep_going:
            leave_out_faulty_units([runs.old, runs.new], executor)
        impact = measure(runs, changes, top or None, executor)
        plots, why_no_plots = plot_input(runs, impact, opened)
    return evolve(
        result,
        changes=tuple(evolve(item, activity=impact.activity[item.change.ref]) for item in result.changes),
        impact=impact,
        warnings=(*warnings, *impact.warnings),
        plots=plots,
        why_no_plots=why_no_plots,
    )


def load_both(old: RuleSet | _Path, new: RuleSet | _Path) -> tuple[RuleSet, RuleSet]:
    """Raises RulesError with the faults of both."""
    loaded, faults = [], list[Fault]()
    for name, rules in (("old", old), ("new", new)):
        if isinstance(rules, RuleSet):
            loaded.append(rules)
        elif isinstance(rules, str | os.PathLike):
            try:
                loaded.append(load_rules(rules))
            except SemrulesError as error:
                faults += error.faults
        else:
            hint = "Pass a RuleSet, the name of a shipped version, or a folder."
            faults.append(Fault(message=f"{name} is of type {type(rules).__name__}", hint=hint))
    if faults:
        raise RulesError(faults)
    return loaded[0], loaded[1]


def with_values(versions: tuple[RuleSet, RuleSet], values: Mapping[str, float]) -> tuple[RuleSet, RuleSet]:
    """Each version, with the values of the parameters that it has. Raises RulesError if neither has one of them."""

    def changed(own: RuleSet, other: RuleSet) -> RuleSet:
        wanted = {
            name: value for name, value in values.items() if name in own.parameters or name not in other.parameters
        }
        faults: list[Fault] = []
        text = with_parameters(own._compiled.text, wanted, faults)
        return RuleSet(recompiled(own._compiled, text, faults)) if wanted else own

    old, new = versions
    return changed(old, new), changed(new, old)


def _is_paths(data: object) -> bool:
    return all(isinstance(one, str | os.PathLike) for one in (data if isinstance(data, Collection) else [data]))


def _in_zone(time: date | None, timezone: str | None) -> date | None:
    if timezone and isinstance(time, datetime) and time.tzinfo is None:
        return time.replace(tzinfo=time_style(timezone, None).zone)
    return time
