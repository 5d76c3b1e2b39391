"""The file that `diff`, `test` or `coverage` writes a report to, which must not be one that it reads."""

from pathlib import Path

import click

from semrules._run.output.folder import replacing

_ONLY_INPUT = (".yaml", ".yml", ".csv", ".tsv", ".xlsx", ".xlsm")
_INPUT_OR_REPORT = (".xml", ".json", ".txt")


def check_name(option: str, file: str | None, data: Path | None = None) -> None:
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
