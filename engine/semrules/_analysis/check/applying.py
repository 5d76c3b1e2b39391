"""Try a rule set's data rules on one unit."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

from semrules._analysis.check.findings import Finding
from semrules._analysis.check.subjects import SUBJECTS, Span
from semrules._profiling.unit import GeneratorUnit
from semrules._records import Unit
from semrules._rules.functions import MissingError
from semrules._rules.ruleset import CompiledRules, Facts, Row
from semrules._time import minutes

_FAMILY = "_N"


def findings_of(plant: GeneratorUnit, span: Span) -> Iterator[Finding]:
    compiled = plant.rules
    for kind, subjects in SUBJECTS.items():
        tables = [table for _, table in sorted(compiled.tables.items()) if table.kind == kind]
        trials = [(row, column) for table in tables for row in table.rows for column in row.body["columns"]]
        if not trials:
            continue
        for record, facts in subjects(plant, span):
            if isinstance(record, Unit):
                yield from _of_unit(compiled, trials, record, facts)
                continue
            for row, column in trials:
                value = getattr(record, column)
                facts.value = minutes(value) if type(value) is datetime and "value" in row.names else value
                if finding := _tried(compiled, row, record, facts, column, value):
                    yield finding


def _of_unit(compiled: CompiledRules, trials: Sequence[tuple[Row, str]], unit: Unit, facts: Facts) -> Iterator[Finding]:
    for row, name in trials:
        cells = {name: facts.unit[name]}
        if compiled.unit_facts[name] == "numbers":
            cells = {f"{name.removesuffix(_FAMILY)}_{n}": value for n, value in enumerate(facts.unit[name], 1)}
        facts.previous_value = None
        for column, facts.value in cells.items():
            if finding := _tried(compiled, row, unit, facts, column, facts.value):
                yield finding
            if facts.value is not None:
                facts.previous_value = facts.value


def _tried(compiled: CompiledRules, row: Row, record: Any, facts: Facts, column: str, value: Any) -> Finding | None:
    try:
        if row.test and not row.test(facts):
            return None
        compiled.decided(row.ref)
        message, hint = _sentences(row.says)
    except MissingError as error:  # no fault, since a run would not meet it
        message = f"The rule cannot be tried, since {error.name} {error.problem}."
        hint = "Supply it, or guard the rule with given(...)."
    file, line = (record.source.file, record.source.line) if record.source else (None, None)
    return Finding(row.body["severity"], file, line, record.unit_id, column, value, row.ref, row.cites, message, hint)


@lru_cache(maxsize=1024)
def _sentences(says: str) -> tuple[str, str | None]:
    """The first sentence is what is wrong, and the rest is what to do."""
    first, *rest = re.split(r"(?<=\.) (?=[A-Z])", " ".join(says.split()), maxsplit=1)
    return first, rest[0] if rest else None
