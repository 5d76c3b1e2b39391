"""Small changes to one row, found by walking it beside the vocabulary's description of its kind."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from semrules._rules.compiler import facts_of, words_of
from semrules._rules.kinds import KINDS
from semrules._rules.rows import Path, listed
from semrules._rules.ruleset import CompiledRules
from semrules._rules.spec import FLAG, Assignments, Choice, Expr, ListOf, Name, Record, Spec, Switch
from semrules._ruletools.mutation.formulas import Edit, formula_edits, number_edits

Placed = tuple[Path, Edit]


class Editor:
    """Lists the small changes that can be made to a row of one kind of table."""

    def __init__(self, compiled: CompiledRules, kind: str) -> None:
        self._compiled, self._kind, self._name = compiled, KINDS[kind], kind
        self._facts = facts_of(compiled.text)(self._kind.facts_class)
        self._words = words_of(compiled.text)

    def edits(self, row: Mapping[str, Any]) -> Iterator[Placed]:
        for name, wanted in row.get("match", {}).items():
            yield from ((("match", name), edit) for edit in self._match(name, wanted))
        if "when" in row:
            yield from ((("when",), edit) for edit in formula_edits(row["when"], FLAG, is_condition=True))
            yield from ((("when",), edit) for edit in number_edits(row["when"]))
        for key, spec in self._kind.keys.fields.items():
            # A name that the row declares, or gives a place to, is what the row is about and not what it does.
            is_subject = isinstance(spec, Name) and (spec.defines or self._kind.facts is None) and key != "like"
            if key == "level_from" and key in row:
                yield from (((key,), _word(row[key], other)) for other in row["pair"] if other != row[key])
            elif key in row and not is_subject:
                yield from self._value(spec, row[key], (key,))
        if self._kind.then is not None:
            yield from self._value(self._kind.then, row["then"], ("then",))

    def _match(self, name: str, wanted: Any) -> Iterator[Edit]:
        if isinstance(wanted, bool):
            yield Edit("flip", "", f"`{wanted}` becomes `{not wanted}`".lower(), not wanted)
        elif isinstance(wanted, int | float):
            yield Edit("value", "", f"`{wanted}` becomes `{wanted + 1}`", wanted + 1)
        else:
            yield from self._names(listed(wanted), self._facts[name].type.namespace, many=True)

    def _value(self, spec: Spec, value: Any, path: Path) -> Iterator[Placed]:
        match spec:
            case Record():
                for key, item in value.items():
                    yield from self._value(spec.fields[key], item, (*path, key))
            case Assignments():
                for name, source in value.items():
                    edits = formula_edits(source, self._facts[spec.prefix + name].type)
                    yield from (((*path, name), edit) for edit in edits)
            case ListOf(item=Choice()) if len(value) > 1:
                yield from ((path, edit) for edit in _drops(value))
            case ListOf():
                for index, item in enumerate(value):
                    yield from self._value(spec.item, item, (*path, index))
            case _:
                yield from ((path, edit) for edit in self._leaf(spec, value))

    def _leaf(self, spec: Spec, value: Any) -> Iterator[Edit]:
        match spec:
            case Expr() if self._name == "selection":
                # These values are only compared with each other, so adding to all of them would change nothing.
                yield Edit("value", "", f"`{value}` becomes `0`", 0)
                yield from formula_edits(value, spec.type, is_condition=True)
            case Expr():
                yield from formula_edits(value, spec.type)
            case Switch():
                yield Edit("flag", "", "it is dropped" if value else "it is raised", not value)
            case Choice():
                yield _word(value, next(option for option in spec.options if option != value))
            case Name():
                yield from self._names(listed(value), spec.namespace, many=spec.many)

    def _names(self, names: list[str], namespace: str, *, many: bool) -> Iterator[Edit]:
        if len(names) > 1:
            yield from _drops(names)
        else:
            edit = _word(names[0], self._another(names[0], namespace))
            yield edit._replace(value=[edit.value]) if many else edit

    def _another(self, word: str, namespace: str) -> str:
        """The next word of its sort, so that the mutant is likely to load."""
        words = list(dict.fromkeys(self._words.get(namespace, ())))
        if namespace == "code":
            codes = self._compiled.codes
            pseudo = word in codes and codes[word].pseudo
            words = [name for name, code in codes.items() if code.pseudo == pseudo]
        elif namespace == "table":
            tables = self._compiled.tables
            words = [name for name in words if tables[name].kind == tables[word].kind]
        place = words.index(word) if word in words else -1
        return next((other for other in (*words[place + 1 :], *words) if other != word), f"not-{word}")


def _word(old: str, new: str) -> Edit:
    return Edit("word", "", f"`{old}` becomes `{new}`", new)


def _drops(items: Sequence[str | Mapping[str, str]]) -> Iterator[Edit]:
    for item in items:
        name = item if isinstance(item, str) else " ".join(f"{key} {word}" for key, word in item.items())
        yield Edit("drop", name, f"`{name}` is dropped", [other for other in items if other != item])
