"""Lay rules out in rows and columns, as the Code does."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from semrules._rules.kinds import KINDS, row_order
from semrules._rules.text import Definition, RuleText, TableText
from semrules._ruletools.authoring.lookup import in_code_order

Cell = list[str]  # its lines


class RuleGrid(NamedTuple):
    """A rule table laid out for a terminal: its heading, its columns' names and its cells."""

    heading: list[str]
    columns: list[str]
    rows: list[list[Cell]]

    def brief(self) -> "RuleGrid":
        """Without the sentences, which the other columns can stand in for where there is little room."""
        if "Parameter" in self.columns:  # nothing else says what a parameter is for
            return self
        kept = [index for index, name in enumerate(self.columns) if name != "Meaning"]
        return RuleGrid(self.heading, [self.columns[n] for n in kept], [[row[n] for n in kept] for row in self.rows])


def _grid(heading: list[str], rows: Sequence[Mapping[str, Cell]]) -> RuleGrid:
    names = dict.fromkeys(name for row in rows for name in row)
    columns = [name for name in names if any(row[name] for row in rows)]
    return RuleGrid(heading, columns, [[row[name] for name in columns] for row in rows])


def _words(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"({', '.join(f'{key} {_words(item)}' for key, item in value.items())})"
    if isinstance(value, list):
        return ", ".join(map(_words, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "not given" if value is None else " ".join(str(value).split())


def _cell(data: Mapping[str, Any], key: str) -> Cell:
    return [_words(data[key])] if key in data else []


def _actions(then: Mapping[str, Any]) -> Iterator[str]:
    for key, value in then.items():
        if key in ("set", "remember"):
            yield from (f"{key} {name} = {_words(item)}" for name, item in value.items())
        else:
            yield key if value is True else f"{key}: {_words(value)}"


def _citation(data: Mapping[str, Any]) -> Cell:
    return _cell(data, "cites") + [f"reading {reading}" for reading in _cell(data, "reading")]


def _row(row: Definition, facts: Sequence[str], keys: Sequence[str]) -> dict[str, Cell]:
    data = row.data
    look = data.get("look_back")
    return {
        "Row": [row.id, "(unreachable)"] if isinstance(data.get("unreachable"), str) else [row.id],
        **{fact: _cell(data.get("match", {}), fact) for fact in facts},
        **{key: _cell(data, key) for key in keys},
        "Condition": _cell(data, "when") + ([f"{look['to']} within {_words(look['within'])} before"] if look else []),
        "Action": list(_actions(data.get("then", {}))),
        "Meaning": _cell(data, "says"),
        "Citation": _citation(data),
        "From": [row.origin],
    }


def table_grid(table: TableText) -> RuleGrid:
    kind = KINDS[table.kind]
    facts = list(dict.fromkeys(fact for row in table.rows for fact in row.data.get("match", ())))
    keys = [key for key in kind.keys.fields if key != "look_back"]
    order = row_order(kind, table.every_match)
    heading = [f"{table.name}: {table.title}", table.cites, kind.says if kind.facts is None else order]
    return _grid([_words(line) for line in heading if line], [_row(row, facts, keys) for row in table.rows])


def parameter_grid(text: RuleText) -> RuleGrid:
    rows = [
        {
            "Parameter": [name],
            "Value": _cell(entry.data, "value"),
            "Unit": _cell(entry.data, "unit"),
            "Meaning": _cell(entry.data, "says"),
            "Citation": _citation(entry.data),
            "From": [entry.origin],
        }
        for name, entry in text.parameters.items()
    ]
    return _grid(["Parameters"], rows)


def totals_grid(text: RuleText) -> RuleGrid:
    rows = [
        {
            "Total": [name],
            **{key: _cell(entry.data, key) for key in ("of", "by", "over", "take")},
            "Meaning": _cell(entry.data, "says"),
            "Citation": _citation(entry.data),
            "From": [entry.origin],
        }
        for name, entry in text.totals.items()
    ]
    return _grid(["Totals across units"], rows)


def contents_grid(text: RuleText) -> RuleGrid:
    rows = [
        {
            "Table": [table.name],
            "Kind": [table.kind],
            "Rows": [str(len(table.rows))],
            "Citation": [_words(table.cites)] if table.cites else [],
            "From": [", ".join(name for name in text.lineage[::-1] if any(row.origin == name for row in table.rows))],
        }
        for table in in_code_order(text)
    ]
    heading = [", which extends ".join(text.lineage), text.title, text.says]
    return _grid([_words(line) for line in heading if line], rows)


def versions_grid(texts: Sequence[RuleText], default: str) -> RuleGrid:
    rows = [
        {
            "Name": [f"{text.name} (default)" if text.name == default else text.name],
            "Extends": list(text.lineage[1:2]),
            "Title": [_words(text.title)],
        }
        for text in texts
    ]
    return _grid([], rows)
