"""From options to a planned run, with whatever is wrong in the rules, the tables and the state in one report."""

from collections.abc import Mapping
from datetime import date, datetime
from hashlib import sha256
from pathlib import Path

from attrs import frozen

from semrules import RuleSet, State, load_rules
from semrules._cli.faults import warn
from semrules._cli.options import DataOptions, RulesOptions, WindowOptions
from semrules._cli.progress import progress
from semrules._errors import Fault, InputError, SemrulesError
from semrules._read import read_tables
from semrules._rules.calendar import load_calendar
from semrules._rules.layers import shipped_names
from semrules._run import Run, plan
from semrules._write.cells import time_text


@frozen
class Prepared:
    """A run that has yet to start, and what run.json will say that it was made from."""

    run: Run
    inputs: Mapping[str, str]
    options: Mapping[str, object]


def chosen_rules(options: RulesOptions) -> RuleSet | Mapping[date, RuleSet]:
    if options.calendar is not None:
        return load_calendar(options.calendar, options.parameters)
    rules = load_rules(options.name_or_folder, parameters=options.parameters)
    warn_of_idle_rows(rules)
    return rules


def warn_of_idle_rows(rules: RuleSet) -> None:
    if rules.name not in shipped_names():
        from semrules._lint import idle_rows

        warn(idle_rows(rules._book))


def prepare(
    data: DataOptions,
    window: WindowOptions,
    rules: RulesOptions,
    *,
    state_file: Path | None = None,
    as_of: datetime | None = None,
    period: int | None = None,
    detail: bool = False,
) -> Prepared:
    faults: list[Fault] = []
    rule_set = state = state_record = None
    try:
        rule_set = chosen_rules(rules)
    except SemrulesError as error:
        faults += error.faults
    if state_file is not None:
        try:
            state, state_record = _read_state(state_file)
        except SemrulesError as error:
            faults += error.faults
    with progress("Reading"):
        try:
            tables, unreadable = read_tables(data.path, timezone=data.timezone.key if data.timezone else None)
        except SemrulesError as error:
            raise InputError([*faults, *error.faults]) from None
        faults += unreadable
        if rule_set is None:
            raise InputError(faults)
        run = plan(
            tables,
            rule_set,
            day=window.day,
            start=window.start,
            end=window.end,
            units=data.units or None,
            assume=data.assume,
            state=state,
            as_of=as_of,
            period=period,
            faults=faults,
            detail=detail,
        )
    options = {
        "day": _when(window.day),
        "from": _when(window.start),
        "to": _when(window.end),
        "units": list(data.units),
        "timezone": data.timezone.key if data.timezone else None,
        "assume": dict(data.assume),
        "set": dict(rules.parameters),
        "state": state_record,
        "as_of": _when(as_of),
        "period": period,
    }
    return Prepared(run, tables.file_hashes, options)


def _read_state(path: Path) -> tuple[State, dict[str, str]]:
    try:
        content = path.read_bytes()
        text = content.decode("utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8 text"
        hint = "Give the state.json that an earlier run wrote."
        raise InputError([Fault(file=str(path), message=f"cannot read the state: {cause}", hint=hint)]) from None
    return State.from_json(text, file=path.name), {"file": path.name, "sha256": sha256(content).hexdigest()}


def _when(value: date | datetime | None) -> str | None:
    if value is None:
        return None
    return time_text(value) if isinstance(value, datetime) else value.isoformat()
