"""A unit's texts, such as its fuel, that miss a row's comparison only by their case or spacing."""

import ast
import re
from collections.abc import Iterator, Mapping
from typing import Final, NamedTuple

from semrules._rules.expressions import PARAMETER_PREFIX, name_of, shared_tree
from semrules._rules.ruleset import AnyRow, CompiledRules, once_per_rule_set
from semrules._rules.vocabulary.facts import Values

NEAR_TEXT: Final = "Some units' texts do not match a rule's, since they differ in case or spacing"


class _Comparison(NamedTuple):
    """All the texts with which one row compares one of a unit's."""

    rule: str
    column: str
    texts: frozenset[str]


def near_texts(rules: CompiledRules, unit: Values) -> Iterator[str]:
    for rule, column, texts in _comparisons(rules):
        if isinstance(own := unit[column], str) and own not in texts:
            for text in sorted(text for text in texts if _bare(text) == _bare(own)):
                yield f"{column} is {own!r} where {rule} has {text!r}"


def _bare(text: str) -> str:
    return re.sub(r"[\s_-]", "", text).casefold()


@once_per_rule_set
def _comparisons(rules: CompiledRules) -> list[_Comparison]:
    columns = {f"unit.{name}": name for name, base in rules.unit_facts.items() if base == "text"}
    columns |= {name: name for name in columns.values() if name in rules.inputs}
    parameters = {name: definition.data["value"] for name, definition in rules.text.parameters.items()}
    return [
        _Comparison(row.ref, columns[name], frozenset(_compared_with(name, row, parameters)))
        for row in rules.rows.values()
        for name in sorted(row.names & columns.keys())
    ]


def _compared_with(name: str, row: AnyRow, parameters: Mapping[str, object]) -> Iterator[str]:
    values: list[object] = []
    for formula in row.formulas:
        for comparison in (node for node in ast.walk(shared_tree(formula.text)) if isinstance(node, ast.Compare)):
            parts = [part for part in ast.walk(comparison) if isinstance(part, ast.expr)]
            if name in (names := {name_of(part) or "" for part in parts}):
                values += [part.value for part in parts if isinstance(part, ast.Constant)]
                values += [parameters.get(other.removeprefix(PARAMETER_PREFIX)) for other in names]
    return (value for value in values if isinstance(value, str))
