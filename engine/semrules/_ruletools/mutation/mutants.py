"""Every mutant of a rule set."""

import json
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from attrs import evolve

from semrules._rules.kinds import KINDS
from semrules._rules.rows import Path
from semrules._rules.ruleset import CompiledRules
from semrules._rules.spec import names_of
from semrules._rules.text import Definition, RuleText, TableText
from semrules._rules.vocabulary.acceptances import PSEUDO_ORDER
from semrules._rules.vocabulary.instructions import ORDER, PRECEDENCE
from semrules._ruletools.mutation.edits import Editor
from semrules._ruletools.mutation.formulas import nudged
from semrules._ruletools.mutation.records import PARAMETERS, RESTORE, Mutant
from semrules._time import HOUR

ORDERS = names_of(ORDER, PRECEDENCE, PSEUDO_ORDER)


def mutants_of(compiled: CompiledRules, without: Collection[str] = ()) -> list[Mutant]:
    """Those of the parameters, and of every table but the ones named."""
    tables = (table for name, table in compiled.text.tables.items() if name not in without)
    found = [mutant for table in tables for mutant in _of_table(compiled, table)]
    seen, mutants = Counter[str](), []
    for mutant in (*found, *_of_parameters(compiled)):
        seen[mutant.id] += 1
        mutants.append(mutant if seen[mutant.id] == 1 else evolve(mutant, id=f"{mutant.id}~{seen[mutant.id]}"))
    return mutants


def _of_table(compiled: CompiledRules, table: TableText) -> Iterator[Mutant]:
    def mutant(
        touched: Sequence[Definition], path: Path, operator: str, about: str, description: str, *rows: Definition
    ) -> Mutant:
        """`rows` take the place of those `touched`."""
        row, start = touched[0], table.rows.index(touched[0])
        changed = evolve(table, rows=(*table.rows[:start], *rows, *table.rows[start + len(touched) :]))
        key = ".".join(str(step + 1 if isinstance(step, int) else step) for step in path if step != "then")
        file, line = row.place(*path)
        return Mutant(
            id=":".join(filter(None, (f"{table.name}/{row.id}", key, operator, about))),
            operator=operator,
            table=table.name,
            rules=tuple(f"{table.name}/{entry.id}" for entry in touched),
            path=path,
            file=file,
            line=line,
            cites=row.data["cites"],
            description=f"In `{key}`, {description}." if key else description,
            expressions=(as_text(_at(row.data, path)),) if path else _conditions(touched),
            text=evolve(compiled.text, tables={**compiled.text.tables, table.name: changed}),
        )

    editor = Editor(compiled, table.kind)
    for row in table.rows:
        yield mutant([row], (), "delete", "", "The row is deleted.")
        for path, edit in editor.edits(row.data):
            changed = evolve(row, data=_replaced(row.data, path, edit.value))
            yield mutant([row], path, edit.operator, edit.about, edit.description, changed)
    if table.kind in ORDERS or (KINDS[table.kind].facts is not None and not table.every_match):
        for one, other in pairwise(table.rows):
            yield mutant([one, other], (), "swap", other.id, f"The row changes places with `{other.id}`.", other, one)


def restorations(base: RuleText, text: RuleText) -> Iterator[Mutant]:
    """For each row that `base` has and `text` lacks, `text` with that row back after the one that it followed."""
    for old in base.tables.values():
        table = text.tables.get(old.name) or evolve(old, rows=())
        places, place = {row.id: index for index, row in enumerate(table.rows)}, 0
        for row in old.rows:
            if row.id in places:
                place = places[row.id] + 1
                continue
            changed = evolve(table, rows=(*table.rows[:place], row, *table.rows[place:]))
            yield Mutant(
                id=f"{old.name}/{row.id}:{RESTORE}",
                operator=RESTORE,
                table=old.name,
                rules=(f"{old.name}/{row.id}",),
                path=(),
                file=row.file,
                line=row.line,
                cites=row.data["cites"],
                description="The row that was removed is put back.",
                expressions=_conditions([row]),
                text=evolve(text, tables={**text.tables, old.name: changed}),
            )


def as_text(value: Any) -> str:
    """A value from a YAML file, on one line."""
    return " ".join(value.split()) if isinstance(value, str) else json.dumps(value)


def _conditions(rows: Sequence[Definition]) -> tuple[str, ...]:
    return tuple(as_text(row.data["when"]) for row in rows if "when" in row.data)


def _at(data: Any, path: Path) -> Any:
    return _at(data[path[0]], path[1:]) if path else data


def _replaced(data: Any, path: Path, value: Any) -> Any:
    if not path:
        return value
    copy: Any = dict(data) if isinstance(data, Mapping) else list(data)
    copy[path[0]] = _replaced(data[path[0]], path[1:], value)
    return copy


def _of_parameters(compiled: CompiledRules) -> Iterator[Mutant]:
    for name, entry in compiled.text.parameters.items():
        for direction, value in _nudges(compiled, name, entry.data["value"]).items():
            old, new = (str(x).lower() if isinstance(x, bool) else x for x in (entry.data["value"], value))
            yield Mutant(
                id=f"{PARAMETERS}/{name}:nudge:{direction}",
                operator="nudge",
                table=PARAMETERS,
                rules=(f"{PARAMETERS}/{name}",),
                path=(),
                file=entry.file,
                line=entry.line,
                cites=entry.data.get("cites", ""),
                description=f"`{name}` is {new}, not {'left to be given' if old is None else old}.",
                expressions=(as_text(entry.data["value"]),),
                text=with_value(compiled.text, name, value),
            )


def with_value(text: RuleText, name: str, value: Any) -> RuleText:
    entry = text.parameters[name]
    return evolve(text, parameters={**text.parameters, name: evolve(entry, data={**entry.data, "value": value})})


def _nudges(compiled: CompiledRules, name: str, value: Any) -> dict[str, Any]:
    """The nearest values either side. For the clock, those are the nearest that it can take."""
    if value is None:
        return {"given": 1}
    if isinstance(value, bool):
        return {"other": not value}
    if name == "time_zone":
        return {"other": "Etc/GMT-1" if value == "UTC" else "UTC"}
    if isinstance(value, str):
        return {"other": f"not-{value}"}
    if name == "settlement_period":
        divisors = [minutes for minutes in range(1, HOUR + 1) if HOUR % minutes == 0]
        place = divisors.index(value)
        return dict(zip(("up", "down"), (divisors[(place + 1) % len(divisors)], divisors[place - 1]), strict=True))
    return nudged(value, compiled.clock.settlement_period if name == "day_start" else None)
