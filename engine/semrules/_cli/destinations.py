"""Check the files and folders that commands write to, none of which may be one that they read."""

from pathlib import Path

import click

from semrules._run.output.folder import replacing

_ONLY_INPUT = (".yaml", ".yml", ".csv", ".tsv", ".xlsx", ".xlsm")
_INPUT_OR_REPORT = (".xml", ".json", ".txt")


def check_report_name(option: str, file: str | None, data: Path | None = None) -> None:
    if file is None:
        return
    path = Path(file)
    if path.is_dir():
        raise click.BadParameter(f"{file!r} is a folder. Name a file.", param_hint=option)
    if path.suffix.lower() in _ONLY_INPUT:
        raise click.BadParameter(f"{file} is named like input. Give it another ending.", param_hint=option)
    if data and path.suffix.lower() in _INPUT_OR_REPORT and path.parent.exists() and path.parent.samefile(data):
        raise click.BadParameter(f"{file} would be among the input tables. Use another folder.", param_hint=option)


def write(file: str, text: str) -> None:
    path = Path(file)
    with replacing(path.parent, [path.name]) as files:
        files[path.name].write(text)


def results_workbook(out: str, data: Path) -> Path:
    path = Path(out)
    if path.is_dir():
        raise click.BadParameter(f"{out} is a folder. Give the workbook another name.", param_hint="--out")
    inputs = list(data.iterdir()) if data.is_dir() else [data]
    if path.exists() and any(one.exists() and path.samefile(one) for one in inputs):
        raise click.BadParameter(f"{out} is part of the input. Write elsewhere.", param_hint="--out")
    if data.is_dir() and path.parent.exists() and path.parent.samefile(data):  # the next run would read it
        advice = f"Use another, such as {path.parent / 'out' / path.name}, so that results and input stay apart."
        raise click.BadParameter(f"{out} is in the folder of the input. {advice}", param_hint="--out")
    return path


def named_folder(out: str, option: str) -> Path:
    if not out:  # an unset shell variable, which Path would take for the current folder
        raise click.BadParameter("it is empty. Name a folder.", param_hint=option)
    return Path(out)


def results_folder(out: str, data: Path) -> Path:
    folder = named_folder(out, "--out")
    if folder.exists() and not folder.is_dir():
        raise click.BadParameter(f"{out} is a file. Name a folder.", param_hint="--out")
    if data.is_dir() and folder.exists() and folder.samefile(data):
        advice = f"Use another, such as {folder / 'out'}, so that results and input stay apart."
        raise click.BadParameter(f"{out} is the folder of the input. {advice}", param_hint="--out")
    return folder
