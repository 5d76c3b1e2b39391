"""The quick pass may never let through what jsonschema would refuse."""

from copy import deepcopy
from random import Random

from jsonschema import Draft202012Validator

from semrules import load_rules
from semrules._rules.plainly_valid import plainly_valid
from semrules._rules.schemas import ruleset_schema, table_schema
from semrules._rules.yaml_text import plain, read_yaml
from semrules._shipped import rules_folder

ODD = [None, True, 0, -1, 1.5, "", "two words", "x", [], [""], [1], ["x"], {}, {"x": 1}, {"X Y": "x"}]


def documents():
    for path in sorted(rules_folder().glob("*/ruleset.yaml")):
        yield plain(read_yaml(path, [])), ruleset_schema()
    for table in load_rules()._compiled.text.tables.values():
        schema = table_schema(table.kind)
        for row in table.rows:
            yield {"table": table.name, "kind": table.kind, "rows": [plain(row.data)]}, schema


def places(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def damaged(document, chance):
    document = deepcopy(document)
    holder, key = chance.choice(list(places(document)))
    old = holder.pop(key)
    if (how := chance.random()) < 0.7:
        holder.insert(key, chance.choice(ODD)) if isinstance(holder, list) else holder.update({key: chance.choice(ODD)})
    elif how < 0.85 and isinstance(holder, dict):
        holder["Not A Key"] = old
    return document


def test_the_shipped_rules_pass():
    assert all(plainly_valid(document, schema) for document, schema in documents())


def test_it_agrees_with_jsonschema_on_damaged_rules():
    chance, verdicts = Random(1), set()
    for document, schema in documents():
        for changed in (damaged(document, chance) for _ in range(10)):
            verdicts.add(valid := Draft202012Validator(schema).is_valid(changed))
            assert plainly_valid(changed, schema) == valid, changed
    assert verdicts == {True, False}


def test_an_unknown_keyword_is_left_to_jsonschema():
    assert not plainly_valid(1, {"type": "integer", "maximum": 5})
