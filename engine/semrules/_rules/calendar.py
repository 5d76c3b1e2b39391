"""A calendar file: which rule set takes effect on which day."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from semrules._errors import Fault, RulesError
from semrules._rules.layers import locate, not_found
from semrules._rules.loading import RuleSet, load_rules
from semrules._rules.schema_faults import schema_faults
from semrules._rules.schemas import CALENDAR_FORMAT, calendar_schema
from semrules._rules.yaml_text import read_yaml


def load_calendar(path: Path, parameters: Mapping[str, float]) -> dict[date, RuleSet]:
    faults: list[Fault] = []
    document = read_yaml(path, faults)
    if document is None:
        raise RulesError(faults)
    if isinstance(version := document.get("format"), int) and version > CALENDAR_FORMAT:
        message = f"this calendar is in format {version}, and this release reads up to {CALENDAR_FORMAT}"
        raise RulesError(
            [Fault(file=str(path), line=document.lines["format"], message=message, hint="Upgrade semrules.")]
        )
    if faults := [*faults, *(fault for _, fault in schema_faults(document, calendar_schema(), str(path)))]:
        raise RulesError(faults)
    days: dict[date, Any] = {}
    loaded: dict[str, RuleSet] = {}
    for entry in document["calendar"]:
        try:
            _add_day(entry, days, str(path))
            if (folder := locate(entry["rules"], path.parent)) is None:
                raise RulesError([not_found(entry["rules"], str(path), entry.lines["rules"])])
            if entry["rules"] not in loaded:
                loaded[entry["rules"]] = load_rules(folder, parameters=parameters)
        except RulesError as error:
            faults += error.faults
    if faults:
        raise RulesError(faults)
    return {day: loaded[entry["rules"]] for day, entry in sorted(days.items())}


def _add_day(entry: Any, days: dict[date, Any], file: str) -> None:
    line = entry.lines["from"]
    try:
        day = date.fromisoformat(entry["from"])
    except ValueError:
        message = f"{entry['from']!r} is not a date"
        raise RulesError([Fault(file=file, line=line, message=message, hint="Write it as 2024-01-15.")]) from None
    if days.setdefault(day, entry) is not entry:
        message = f"a rule set already takes effect on {day}, on line {days[day].line}"
        raise RulesError([Fault(file=file, line=line, message=message, hint="Keep one.")])
