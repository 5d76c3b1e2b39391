"""`semrules diff`: what changed between two rule sets, and what it does."""

import os
from collections.abc import Mapping
from pathlib import Path

import click
from attrs import asdict, evolve

from semrules._cli import destinations, faults, options, terminal
from semrules._cli.progress import progress
from semrules._input.finding import Location
from semrules._rules.layers import shipped_names
from semrules._rules.loading import RuleSet, warnings_of
from semrules._ruletools.diff import as_text
from semrules._ruletools.diff.call import TOP, Diff, diff, load_both, with_values
from semrules._ruletools.diff.headline import headline
from semrules._ruletools.diff.rule_diff import WitnessSearch
from semrules._ruletools.witness import find_witnesses
from semrules._ruletools.witness.saving import is_saved_witness
from semrules._run.output.folder import replacing
from semrules._run.output.ownership import content_of
from semrules._run.tasks import pool_of

_FORMS = {".md": "markdown", ".json": "json", ".html": "html", ".htm": "html"}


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
    help=f"List the N periods that change most, or with 0 all. Default: {TOP}, and in JSON all.",
)
@options.optional_data_options
@options.set_option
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
    parameters: Mapping[str, float],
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
    if parameters:
        options.refuse(("save",), "cannot go with --set, since a saved scenario would not have those values.")
    before, after = with_values(load_both(old, new), parameters)
    faults.warn_once(warnings_of([before, after]))  # now, since a file that is not read may be why a run stops
    if data:
        # Every format but JSON lists only the largest, so no more need be kept.
        result = _with_data(before, after, data, window, TOP if top is None and form != "json" else top, jobs)
    else:
        result = diff(before, after)
    faults.warn([*result.warnings, *filter(None, [result._why_no_plots if form == "html" else None])])
    if witness:
        result = _with_witnesses(result, seed, budget, save, (old, new))
    _emit(result, form, out)
    raise click.exceptions.Exit(0 if result.ok else 1)


def _with_data(
    old: RuleSet, new: RuleSet, data: options.DataOptions, window: options.WindowOptions, top: int | None, jobs: int
) -> Diff:
    with pool_of(jobs) as executor:
        return diff(
            old,
            new,
            data.location.paths,
            **asdict(window),
            **data.arguments(),
            timezone=data.zone_name,
            date_order=data.date_order,
            recursive=data.location.recursive,
            top=top,
            executor=executor,
        )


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


def _name_from(folder: str, name: str) -> str:
    """What a scenario saved in the folder must call the rule set."""
    if name in shipped_names():
        return name
    path = Path(os.path.relpath(Path(name).resolve(), Path(folder).resolve())).as_posix()
    return path if path.startswith("..") else f"./{path}"


def _with_witnesses(result: Diff, seed: int, budget: float, save: str | None, names: tuple[str, str]) -> Diff:
    changes = [item.change for item in result.changes]
    terminal.tell(f"Searching for witnesses, for up to {budget:g} seconds.")
    with progress("Searching"):
        findings = find_witnesses(result.old, result.new, changes, seed=seed, budget=budget)
    searches, files = dict[tuple[str, str], WitnessSearch](), {}
    for finding in (one for one in findings if one.change.kind != "reworded"):
        change, witness = finding.change, finding.witness
        search = WitnessSearch(finding.tried, never_given=finding.never_given)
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
    items = (evolve(item, search=searches.get((item.kind, item.change.ref))) for item in result.changes)
    return evolve(result, changes=tuple(items), seed=seed)


def _write(folder: Path, texts: Mapping[str, str]) -> None:
    def is_ours(path: Path) -> bool:
        return is_saved_witness(content_of(path).decode(errors="replace"))

    with replacing(folder, list(texts), is_ours) as files:
        for name, text in texts.items():
            files[name].write(text)


def _emit(result: Diff, form: str, out: str | None) -> None:
    renderers = {"text": result.to_text, "markdown": result.to_markdown, "json": result.to_json, "html": result.to_html}
    if out:
        destinations.write(out, renderers[form]())
        terminal.tell(*headline(result._for_reading()), f"Wrote {out}.")
    elif form == "text":
        console = terminal.console()
        for line, style in as_text.lines(
            result._for_reading(), console.width if console.is_terminal else as_text.WIDTH
        ):
            console.print(line, style=style, soft_wrap=True)
    else:
        terminal.print_utf8(renderers[form]())
