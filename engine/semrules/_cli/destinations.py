"""Check the files and folders that commands write to, none of which may be one that they read."""

from collections.abc import Iterable
from pathlib import Path

import click

from semrules._input.finding import Location
from semrules._run.output.folder import replacing

_ONLY_INPUT = (".yaml", ".yml", ".csv", ".tsv", ".xlsx", ".xlsm", ".parquet")
_INPUT_OR_REPORT = (".xml", ".json", ".txt")


def check_report_name(option: str, file: str | None, data: Location | None = None) -> None:
    if file is None:
        return
    path = Path(file)
    if path.is_dir():
        raise click.BadParameter(f"{file!r} is a folder. Name a file.", param_hint=option)
    if path.suffix.lower() in _ONLY_INPUT:
        raise click.BadParameter(f"{file} is named like input. Give it another ending.", param_hint=option)
    if data and path.suffix.lower() in _INPUT_OR_REPORT and _would_be_read(path, data):
        raise click.BadParameter(f"{file} would be among the input tables. Use another folder.", param_hint=option)


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def _would_be_read(file: Path, data: Location) -> bool:
    if data.recursive and any(file.resolve().is_relative_to(path.resolve()) for path in data.paths):
        return True
    return data.includes(file.parent) or _is_among(file, data.paths)


def write(file: str, text: str) -> None:
    path = Path(file)
    with replacing(path.parent, [path.name]) as files:
        files[path.name].write(text)


def results_workbook(out: str, data: Location) -> Path:
    path = Path(out)
    if path.is_dir():
        raise click.BadParameter(f"{out} is a folder. Give the workbook another name.", param_hint="--out")
    inputs = [file for given in data.paths for file in (given.iterdir() if given.is_dir() else [given])]
    if _is_among(path, inputs):
        raise click.BadParameter(f"{out} is part of the input. Write elsewhere.", param_hint="--out")
    if _would_be_read(path, data):
        advice = f"Use another, such as {path.parent / 'out' / path.name}, so that results and input stay apart."
        raise click.BadParameter(f"{out} is in the folder of the input. {advice}", param_hint="--out")
    return path


def named_folder(out: str, option: str) -> Path:
    if not out:  # an unset shell variable, which Path would take for the current folder
        raise click.BadParameter("it is empty. Name a folder.", param_hint=option)
    return Path(out)


def results_folder(out: str, data: Location) -> Path:
    folder = named_folder(out, "--out")
    if folder.exists() and not folder.is_dir():
        raise click.BadParameter(f"{out} is a file. Name a folder.", param_hint="--out")
    if data.includes(folder):
        advice = f"Use another, such as {folder / 'out'}, so that results and input stay apart."
        raise click.BadParameter(f"{out} is the folder of the input. {advice}", param_hint="--out")
    return folder
