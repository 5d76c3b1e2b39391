"""Check the files and folders that commands write to, none of which may be one that they read."""

import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TextIO

import click

from semrules._cli.faults import warn
from semrules._input.finding import Location
from semrules._run.output.folder import replacing
from semrules._run.output.formats import folder_name_warnings
from semrules._run.output.ownership import content_of

_ONLY_INPUT = (".yaml", ".yml", ".csv", ".tsv", ".xlsx", ".xlsm", ".parquet")
_INPUT_OR_REPORT = (".xml", ".json", ".txt")
_REPORT = re.compile(
    rb"""(?mx)
    \A<!doctype\ html>\n<html\ lang="en-IE">(?s:.*)semrules
    | \A\{\n\ \ "format_version":\ \d+,\n\ \ "(summary|passed)"      # diff and coverage, as JSON
    | \A(\#\ From\ .+\ to\ .+\n\n|.+\ ->\ .+\n)(\d.*|No)\ difference  # diff, as Markdown and text
    | ^(\|\ )?Rule\ set[ |]+Rows[ |]+Precedence                       # coverage, as Markdown and text
    | ^<coverage\ line-rate(?s:.*?)\.yaml | \ATN:\nSF:.*\.yaml        # coverage, by line
    | ^<testsuites\ .*name="semrules"
    """
)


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


@contextmanager
def report_file(path: Path) -> Iterator[TextIO]:
    """A file that the user named. Scripts rely on its being replaced, so one that is no report is first copied."""
    with replacing(path.parent, [path.name]) as files:
        yield files[path.name]
        if (earlier := content_of(path)) and not _REPORT.search(earlier):
            names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
            kept = shutil.copy2(path, next(name for name in names if not os.path.lexists(name)))
            warn([f"{path} was not a report by semrules, so a copy of it is kept as {kept}."])


def write(file: str, text: str) -> None:
    with report_file(Path(file)) as report:
        report.write(text)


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
    warn(folder_name_warnings(folder))
    return folder
