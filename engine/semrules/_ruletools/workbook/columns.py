"""The columns that a sheet may have, worked out from the vocabulary and the schemas."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import frozen

from semrules._rules.kinds import KINDS
from semrules._rules.schemas import ruleset_schema
from semrules._rules.spec import AnyKind, Assignments, Choice, Expr, Fact, ListOf, Name, Record, Spec, Switch
from semrules._rules.vocabulary.facts import ANY
from semrules._rules.vocabulary.instructions import VALIDATION
from semrules._ruletools.workbook import forms
from semrules._ruletools.workbook.forms import Form

Words = Mapping[str, Sequence[str]]  # those of each namespace

_FLAGS = ("true", "false")


@frozen
class Column:
    """One key of a row. Its heading is the key's path, as in `then.move.rate`. `options` fill a drop-down list."""

    heading: str
    form: Form
    says: str = ""
    options: tuple[str, ...] = ()

    @property
    def path(self) -> list[str]:
        return self.heading.split(".", 1 if self.heading.startswith("match.") else -1)  # a fact's name may have a dot

    def text_in(self, data: Mapping[str, Any]) -> str:
        """What this column shows of a row."""
        value: Any = data
        for key in self.path:
            if key not in value:
                return ""
            value = value[key]
        return self.form.write(value)


ID = Column("id", forms.WORD, "The row's name within its table. A new row needs one of its own.")
NAME = Column("name", forms.WORD)
TABLE = Column("table", forms.WORD)
SAYS = Column("says", forms.PROSE, "What the row does, in a sentence. Every row needs one.")
WHEN = Column("when", forms.EXPRESSION, "A further condition. It may name the table's facts, and any parameter.")
NOTES = (
    Column("cites", forms.PROSE, "Where the Code, or your proposal, says so. Every row needs one."),
    Column("reading", forms.NUMBERS, "The readings of the Code that the row rests on."),
    Column("unreachable", forms.REASONS, "Why the row can never apply. It has no effect on a run."),
)
# No key of a rule file: there, the actions are simply written in this order.
ACTION_ORDER = Column(
    "action_order",
    forms.LIST,
    "The order in which the row's actions take effect. Those that are not listed follow, with new ones last.",
)
TABLE_COLUMNS = (
    Column("title", forms.PROSE),
    Column("cites", forms.PROSE),
    Column("kind", forms.WORD),
    Column("every_match", forms.SWITCH, options=_FLAGS),
)


def row_columns(kind_name: str, words: Words) -> list[Column]:
    """All that a row of this kind of table can have, other than its id."""
    kind = KINDS[kind_name]
    conditions = [_match_column(name, fact, words) for name, fact in (kind.facts or {}).items()]
    conditions += [WHEN] if kind.facts is not None else []
    order = [ACTION_ORDER] if kind is VALIDATION else []
    return [SAYS, *conditions, *action_columns(kind, words), *order, *NOTES]


def action_columns(kind: AnyKind, words: Words) -> list[Column]:
    return [*_record_columns(kind.keys, "", words), *_record_columns(kind.then or Record({}), "then.", words)]


def declaration_columns(group: str) -> list[Column]:
    """The keys of a parameter, or of a declaration in that group of ruleset.yaml."""
    keys = ruleset_schema()["properties"][group]["additionalProperties"]["properties"]
    return [_schema_column(key, schema) for key, schema in keys.items()]


def _match_column(name: str, fact: Fact, words: Words) -> Column:
    form = {"flag": forms.SWITCH, "number": forms.NUMBERS}.get(fact.type.base, forms.WORDS)
    options = _FLAGS if form is forms.SWITCH else tuple(dict.fromkeys(words.get(fact.type.namespace, ())))
    return Column(f"match.{name}", form, fact.says, options)


def _record_columns(record: Record, prefix: str, words: Words, says: str = "") -> Iterator[Column]:
    for key, spec in record.fields.items():
        meaning = f"{says} {spec.says}".strip()
        if isinstance(spec, Record):
            yield from _record_columns(spec, f"{prefix}{key}.", words, meaning)
        else:
            yield Column(prefix + key, _form(spec), meaning + _further_meaning(spec), _options(spec, words))


def _further_meaning(spec: Spec) -> str:
    match spec:
        case Expr() if spec.unit:
            return f" Unit: {spec.unit}."
        case ListOf(item=Record() as record):
            return "".join(f" `{key}`: {field.says}" for key, field in record.fields.items())
        case ListOf():
            return f" {spec.item.says}".rstrip()
        case Assignments(to=tuple() as names):
            return f" It can set {', '.join(names)}."
    return ""


def _form(spec: Spec) -> Form:
    match spec:
        case Expr():
            return forms.EXPRESSION
        case Name(many=True):
            return forms.WORDS
        case Switch():
            return forms.SWITCH
        case Assignments():
            return forms.ASSIGNMENTS
        case ListOf(item=Record()):
            return forms.RECORDS
        case ListOf():
            return forms.CHOICES
    return forms.WORD


def _options(spec: Spec, words: Words) -> tuple[str, ...]:
    match spec:
        case Name():
            further = [word for word in (ANY if spec.or_any else None, spec.or_word) if word]
            return tuple(dict.fromkeys([*words.get(spec.namespace, ()), *further]))
        case Choice():
            return spec.options
        case Switch():
            return _FLAGS
        case ListOf():
            return _options(spec.item, words)
    return ()


def _schema_column(key: str, schema: Mapping[str, Any]) -> Column:
    says = schema.get("description", "")
    match schema:
        case {"enum": options}:
            return Column(key, forms.WORD, says, tuple(options))
        case {"type": "boolean"}:
            return Column(key, forms.SWITCH, says, _FLAGS)
        case {"type": "string"}:
            return Column(key, forms.PROSE, says)
        case {"type": "array"}:
            return Column(key, forms.LIST, says)
        case {"items": {"type": "integer"}}:
            return Column(key, forms.NUMBERS, says)
    return Column(key, forms.VALUE, says)
