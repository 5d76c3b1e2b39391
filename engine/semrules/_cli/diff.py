"""`semrules diff`: what changed between two rule sets, and what it does."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import click

from semrules._analysis.report.versions import VersionPlots
from semrules._cli import destinations, options, terminal
from semrules._cli.diff_data import impact_of
from semrules._cli.inputs import warn_of_idle_rows
from semrules._cli.loading import load_rules
from semrules._cli.progress import progress
from semrules._errors import Fault, RulesError, SemrulesError
from semrules._input.finding import Location
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet
from semrules._ruletools.diff import as_json, as_markdown, as_text, wording
from semrules._ruletools.diff.as_html import html
from semrules._ruletools.diff.changes import Change, compare
from semrules._ruletools.diff.rule_diff import RuleDiff, WitnessSearch, report_of
from semrules._ruletools.witness import find_witnesses
from semrules._ruletools.witness.saving import is_saved_witness
from semrules._run.output.folder import replacing
from semrules._run.output.ownership import content_of

_FORMS = {".md": "markdown", ".json": "json", ".html": "html", ".htm": "html"}
_TOP = 20
_FILE_WIDTH = 120


@click.command("diff")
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
@options.data_option("Run both versions on these tables.")
@click.option(
    "--top",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"List the N periods that change most, or with 0 all. Default: {_TOP}, and in JSON all.",
)
@options.optional_data_options
@options.jobs_option
def command(
    old: str,
    new: str,
    form: str | None,
    out: str | None,
    witness: bool,
    seed: int,
    budget: float,
    save: str | None,
    data: options.DataOptions | None,
    top: int | None,
    window: options.WindowOptions,
    jobs: int,
) -> None:
    """Compare the rule sets OLD and NEW, each a shipped version or a folder. Exits 1 if they differ.

    \b
    Examples:
      semrules diff npdr-draft my-proposal --out redline.html
      semrules diff npdr-draft my-proposal --data fixtures/market-day --day 2024-01-15
      semrules diff mod-15-18 npdr-draft --witness
    """
    form = form or _FORMS.get(Path(out or "").suffix.lower(), "text")
    terminal.use_format(form)
    _check_usage(data.location if data else None, witness, out, save, budget)
    before, after = _load(old, new)
    warn_of_idle_rows(after)
    changes, impact, searches, plots = compare(before, after), None, None, None
    if data:
        top = _TOP if top is None and form != "json" else top
        versions = before, after
        impact, plots = impact_of(versions, changes, data, window, top=top or None, jobs=jobs, drawn=form == "html")
    if witness:
        searches = _searches(before, after, changes, seed, budget, save, (old, new))
    _emit(report_of(before, after, changes, impact, searches, seed if witness else None), plots, form, out)
    raise click.exceptions.Exit(1 if changes or (impact and impact.totals.differing) else 0)


def _check_usage(data: Location | None, witness: bool, out: str | None, save: str | None, budget: float) -> None:
    if not data:
        options.refuse(("top", "jobs"), "has no use without --data.")
    if not witness:
        options.refuse(("seed", "budget", "save"), "has no use without --witness.")
    if not 0 < budget < float("inf"):
        raise click.BadParameter("it must be a number of seconds above zero.", param_hint="--budget")
    destinations.check_report_name("--out", out, data)
    if save is not None and (not save or Path(save).is_file()):
        raise click.BadParameter(f"{save!r} is not a folder.", param_hint="--save")


def _load(*names: str) -> list[RuleSet]:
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
    if name in shipped_names():
        return name
    path = Path(os.path.relpath(Path(name).resolve(), Path(folder).resolve())).as_posix()
    return path if path.startswith("..") else f"./{path}"


def _searches(
    old: RuleSet,
    new: RuleSet,
    changes: Sequence[Change],
    seed: int,
    budget: float,
    save: str | None,
    names: tuple[str, str],
) -> Mapping[tuple[str, str], WitnessSearch]:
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
    def is_ours(path: Path) -> bool:
        return is_saved_witness(content_of(path).decode(errors="replace"))

    with replacing(folder, list(texts), is_ours) as files:
        for name, text in texts.items():
            files[name].write(text)


def _rendered(report: RuleDiff, plots: VersionPlots | None, form: str) -> str:
    if form == "html":
        return html(report, plots)
    if form == "text":
        return "".join(f"{line}\n" for line, _ in as_text.lines(report, _FILE_WIDTH))
    return as_json.json_text(report) if form == "json" else as_markdown.markdown(report)


def _emit(report: RuleDiff, plots: VersionPlots | None, form: str, out: str | None) -> None:
    if out:
        destinations.write(out, _rendered(report, plots, form))
        terminal.tell(f"{wording.summary(report)} Wrote {out}.")
    elif form == "text":
        console = terminal.console()
        for line, style in as_text.lines(report, console.width):
            console.print(line, style=style, soft_wrap=True)
    else:
        terminal.print_utf8(_rendered(report, plots, form))
