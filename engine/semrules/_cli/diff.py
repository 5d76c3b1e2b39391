"""`semrules diff`: what changed between two rule sets, and what it does."""

import os
import sys
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

import click

from semrules._cli import options, profile, report_file, terminal
from semrules._cli.progress import progress
from semrules._errors import Fault, RulesError, SemrulesError
from semrules._run.output.folder import replacing
from semrules._run.output.ownership import content_of

if TYPE_CHECKING:
    from semrules import RuleSet
    from semrules._analysis.report.versions import VersionPlots
    from semrules._ruletools.diff.changes import Change
    from semrules._ruletools.diff.rule_diff import RuleDiff, WitnessSearch

_FORMS = {".md": "markdown", ".json": "json", ".html": "html", ".htm": "html"}
_SHARED = ("day", "start", "end", "units", "timezone", "assume", "jobs")
_NEEDS = {"data": (*_SHARED, "top"), "witness": ("seed", "budget", "save")}
_TOP = 20
_FILE_WIDTH = 120


@click.command("diff", short_help="Show what changed between two rule sets, and what it does.")
@click.argument("old")
@click.argument("new")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "markdown", "json", "html"]),
    help="html is a redline. Default: by the ending of --out, or else text.",
)
@click.option("--out", metavar="FILE", help="Write the report here, in place of printing it.")
@click.option("--witness", is_flag=True, help="Search for a small scenario that shows each change in MWh.")
@click.option("--seed", type=int, default=0, metavar="N", help="The seed of that search. Default: 0.")
@click.option("--budget", type=float, default=45, metavar="SECONDS", help="The time that it may take. Default: 45.")
@click.option("--save", metavar="DIR", help="Save each witness here as a scenario test.")
@click.option(
    "--data", type=click.Path(exists=True, path_type=Path), metavar="DATA", help="Run both versions on these tables."
)
@click.option(
    "--top",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"List the N periods that change most, or with 0 all. Default: {_TOP}, and in JSON all.",
)
def command(
    old: str,
    new: str,
    form: str | None,
    out: str | None,
    witness: bool,
    seed: int,
    budget: float,
    save: str | None,
    data: Path | None,
    top: int | None,
    day: date | None,
    start: date | None,
    end: date | None,
    units: tuple[str, ...],
    timezone: ZoneInfo | None,
    assume: dict[str, str],
    jobs: int,
) -> None:
    """Compare the rule sets OLD and NEW, each a shipped version or a folder. Exits 1 if they differ.

    \b
    Examples:
      semrules diff npdr-draft my-proposal --out redline.html
      semrules diff npdr-draft my-proposal --data fixtures/market-day --day 2024-01-15
      semrules diff mod-15-18 npdr-draft --witness
    """
    from semrules._cli.diff_data import impact_of  # the engine, which --help does without
    from semrules._cli.inputs import warn_of_idle_rows
    from semrules._ruletools.diff.changes import compare
    from semrules._ruletools.diff.rule_diff import report_of

    context = click.get_current_context()
    form = form or _FORMS.get(Path(out or "").suffix.lower(), "text")
    context.ensure_object(terminal.Reporting).as_json = form == "json"
    _check_usage(context, out, save, budget)
    window = options._window(day, start, end, timezone)
    before, after = _load(old, new)
    warn_of_idle_rows(after)
    changes, impact, searches, plots = compare(before, after), None, None, None
    if data:
        top = _TOP if top is None and form != "json" else top
        tables = options.DataOptions(data, timezone, tuple(sorted(set(units))), assume)
        versions = before, after
        impact, plots = impact_of(versions, changes, tables, window, top=top or None, jobs=jobs, drawn=form == "html")
    if witness:
        searches = _searches(before, after, changes, seed, budget, save, (old, new))
    _emit(report_of(before, after, changes, impact, searches, seed if witness else None), plots, form, out)
    raise click.exceptions.Exit(1 if changes or (impact and impact.totals.differing) else 0)


# The very options of `profile`, so that the two cannot drift apart.
command.params += [option for option in profile.command.params if option.name in _SHARED]


def _check_usage(context: click.Context, out: str | None, save: str | None, budget: float) -> None:
    for needed, names in _NEEDS.items():
        for option in context.command.params if not context.params[needed] else ():
            source = context.get_parameter_source(option.name or "")
            if option.name in names and source is click.core.ParameterSource.COMMANDLINE:
                raise click.UsageError(f"{option.opts[0]} has no use without --{needed}.")
    if not 0 < budget < float("inf"):
        raise click.BadParameter("it must be a number of seconds above zero.", param_hint="--budget")
    report_file.check_name("--out", out, context.params["data"])
    if save is not None and (not save or Path(save).is_file()):
        raise click.BadParameter(f"{save!r} is not a folder.", param_hint="--save")
    if save and Path(save, "ruleset.yaml").exists():
        advice = f"Use another, such as {Path(save, 'tests')}, or scenarios would be read as tables."
        raise click.BadParameter(f"{save} holds a rule set. {advice}", param_hint="--save")


def _load(*names: str) -> list["RuleSet"]:
    from semrules import load_rules

    loaded, found = [], list[Fault]()
    for name in names:
        try:
            loaded.append(load_rules(name))
        except SemrulesError as error:
            found += error.faults
    if found:
        raise RulesError(found)
    return loaded


def _name_from(folder: str, name: str) -> str:
    """What a scenario saved in the folder must call the rule set."""
    from semrules._rules.layers import shipped_names

    if name in shipped_names():
        return name
    path = Path(os.path.relpath(Path(name).resolve(), Path(folder).resolve())).as_posix()
    return path if path.startswith("..") else f"./{path}"


def _searches(
    old: "RuleSet",
    new: "RuleSet",
    changes: Sequence["Change"],
    seed: int,
    budget: float,
    save: str | None,
    names: tuple[str, str],
) -> Mapping[tuple[str, str], "WitnessSearch"]:
    from semrules._ruletools.diff.rule_diff import WitnessSearch
    from semrules._ruletools.witness import find_witnesses

    terminal.tell(f"Searching for witnesses, for up to {budget:g} seconds.")
    with progress("Searching"):
        findings = find_witnesses(old, new, changes, seed=seed, budget=budget)
    searches, files = dict[tuple[str, str], WitnessSearch](), {}
    for finding in (one for one in findings if one.change.kind != "reworded"):
        change, witness, search = finding.change, finding.witness, WitnessSearch(finding.tried)
        if witness:
            file = f"{change.table}.{change.id}.{change.kind}.scenario.yaml"
            if save:
                files[file] = witness.to_yaml(*(_name_from(save, name) for name in names))
            search = WitnessSearch(
                finding.tried, tuple(witness.lines()), witness.differences, save and str(Path(save, file))
            )
        searches[change.kind, change.ref] = search
    if save and files:
        _write(Path(save), files)
    return searches


def _write(folder: Path, texts: Mapping[str, str]) -> None:
    from semrules._ruletools.witness.saving import is_saved_witness

    def is_ours(path: Path) -> bool:
        return is_saved_witness(content_of(path).decode(errors="replace"))

    with replacing(folder, list(texts), is_ours) as files:
        for name, text in texts.items():
            files[name].write(text)


def _rendered(report: "RuleDiff", plots: "VersionPlots | None", form: str) -> str:
    from semrules._ruletools.diff import as_json, as_markdown, as_text

    if form == "html":
        from semrules._ruletools.diff.as_html import html

        return html(report, plots)
    if form == "text":
        return "".join(f"{line}\n" for line, _ in as_text.lines(report, _FILE_WIDTH))
    return as_json.json_text(report) if form == "json" else as_markdown.markdown(report)


def _emit(report: "RuleDiff", plots: "VersionPlots | None", form: str, out: str | None) -> None:
    from semrules._ruletools.diff import as_text, wording

    if out:
        report_file.write(out, _rendered(report, plots, form))
        terminal.tell(f"{wording.summary(report)} Wrote {out}.")
    elif form == "text":
        console = terminal.console()
        for line, style in as_text.lines(report, console.width):
            console.print(line, style=style, soft_wrap=True)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(_rendered(report, plots, form).encode())  # UTF-8, whatever the terminal's encoding
