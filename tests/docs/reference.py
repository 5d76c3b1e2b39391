"""Write the generated parts of docs/rule-language.md. Run this file to refresh them."""

import re
from pathlib import Path

from semrules import load_rules
from semrules._profiling.pseudo import MAX_PSEUDO
from semrules._rules import expressions, layers, yaml_text
from semrules._rules.kinds import KINDS
from semrules._rules.schemas import table_schema
from semrules._rules.spec import Assignments, Choice, Expr, ListOf, Name, Record, Switch, fact_set, further_facts
from semrules._rules.vocabulary.facts import FIXED_WORDS, INPUT_CURVES, OUTTURN, PLAINLY_NAMED, InstructionFacts
from semrules._rules.vocabulary.scheduling import PERIOD_VALUES

PAGE = Path(__file__).parents[2] / "docs" / "rule-language.md"
TYPE_NAMES = {"numbers": "list of numbers", "words": "set of {}s", "word": "{}"}
FACT_HEADINGS = ("Fact", "Type", "Meaning")
# Facts that several kinds have. Each group is shown once, under its heading.
SHARED_FACTS = {
    "Instruction facts": fact_set(InstructionFacts).facts,
    "Input curves": INPUT_CURVES,
    "Period values": PERIOD_VALUES,
}


def table(headings, rows):
    lines = [f"| {' | '.join(cells)} |" for cells in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def quoted(words):
    return ", ".join(f"`{word}`" for word in words)


def type_name(type, unit=""):
    if unit:
        return f"{type_name(type)} ({unit})"
    if type.namespace in FIXED_WORDS:
        return f"one of {quoted(FIXED_WORDS[type.namespace])}"
    return TYPE_NAMES.get(type.base, type.base).format(type.namespace)


def fact_rows(facts, prefix="", where=""):
    for name, fact in facts.items():
        optional = ", optional" * (fact.absent != "never")
        yield f"`{prefix}{name}`", type_name(fact.type, fact.unit) + optional, fact.says + where


def takes(spec):
    match spec:
        case Expr():
            return type_name(spec.type, spec.unit) + ", optional" * spec.optional
        case Name():
            return "new or known " * spec.defines + spec.namespace + " or list" * spec.many + " or `any`" * spec.or_any
        case Choice():
            return f"one of {quoted([*spec.options, *(f'{{{option}: NAME}}' for option in spec.with_name)])}"
        case Switch():
            return "`true` or `false`"
        case Assignments(to="outputs"):
            return "values for [outputs](#outputs)"
        case Assignments():
            return "values for " + (f"`{spec.to}` names" if isinstance(spec.to, str) else quoted(spec.to))
        case ListOf():
            return f"list, each {takes(spec.item)}"
        case Record():
            return "with the keys below"
    raise TypeError(f"The reference cannot describe {spec!r}")


def keys_of(record, prefix=""):
    """Each key at any depth: its dotted name, its spec, and whether it is required."""
    for key, spec in record.fields.items():
        yield prefix + key, spec, key in record.required
        inner = spec.item if isinstance(spec, ListOf) else spec
        if isinstance(inner, Record):
            yield from keys_of(inner, f"{prefix}{key}.")


def meaning(spec):
    item_says = spec.item.says if isinstance(spec, ListOf) else ""
    return f"{spec.says} {item_says}".strip()


def without_shared(facts):
    """A link to each shared group that is among the facts, and the facts that remain."""
    links = []
    for heading, group in SHARED_FACTS.items():
        if all(name in facts and facts[name].says == fact.says for name, fact in group.items()):
            links.append(f"the [{heading.lower()}](#{heading.lower().replace(' ', '-')})")
            facts = {name: fact for name, fact in facts.items() if name not in group}
    return " and ".join(links), facts


def facts_by_keys(kind):
    """The facts that only some keys can name, grouped by those keys."""
    keys_by_name, facts, groups = {}, {}, {}
    for key, name, fact in further_facts(kind):
        keys_by_name.setdefault(name, []).append(key)
        facts[name] = fact
    for name, keys in keys_by_name.items():
        groups.setdefault(tuple(keys), {})[name] = facts[name]
    return groups


def facts_described(kind):
    """Sentences that name the shared facts of a kind, and a row for each of its own."""
    links, own = without_shared(kind.facts or {})
    sentences, rows = [links and f"It sees {links}."], list(fact_rows(own))
    for keys, facts in facts_by_keys(kind).items():
        links, own = without_shared(facts)
        sentences.append(links and f"It sees {links} only in {quoted(keys)}.")
        rows += fact_rows(own, where=f" Only in {quoted(keys)}.")
    return sentences, rows


def kind_section(name, kind, shipped):
    then = kind.then or Record({})
    keys = [*keys_of(kind.keys), *keys_of(then, "then.")]
    shared, facts = facts_described(kind)
    if kind.facts is None:
        order = "Rows have no `match` or `when`."
    else:
        order = "Every matching row counts, in order." if kind.every_match else "The first matching row decides."
    if "every_match" in table_schema(name)["properties"]:
        order = "The first matching row decides, unless the table sets `every_match`."
    number = ("at least one" if kind.required else "any number") if kind.several else "at most one"
    prefixes = [f"{family}." for family in kind.families if family not in PLAINLY_NAMED]
    sentences = [
        kind.says,
        order,
        f"Tables of this kind in a rule set: {'exactly one' if kind.required and not kind.several else number}.",
        prefixes and f"Families: {quoted(prefixes)}.",
        "declared" in kind.families and "It sees the [declared inputs](#inputs-of-your-own).",
        *shared,
        then.one_of and f"`then` needs exactly one of {quoted(then.one_of)}.",
        kind.then and not then.fields and "Write `then: {}`.",
    ]
    key_rows = [(f"`{key}`", takes(spec) + ", required" * required, meaning(spec)) for key, spec, required in keys]
    parts = [
        f"### {name}",
        " ".join(filter(None, sentences)),
        shipped and f"Tables in `npdr-draft`: {quoted(shipped)}.",
        facts and table(FACT_HEADINGS, facts),
        key_rows and table(("Key", "Takes", "Meaning"), key_rows),
    ]
    return "\n\n".join(filter(None, parts))


def kinds(text):
    sections = [table(FACT_HEADINGS, fact_rows(OUTTURN, "outturn."))]
    for heading, facts in SHARED_FACTS.items():
        sections += [f"### {heading}", table(FACT_HEADINGS, fact_rows(facts))]
    for name, kind in KINDS.items():
        sections.append(kind_section(name, kind, sorted(t.name for t in text.tables.values() if t.kind == name)))
    return "\n\n".join(sections)


def parameters(text):
    def cells(name, data):
        value = "not given" if data["value"] is None else str(data["value"])
        return f"`{name}`", value, data.get("unit", ""), data.get("says", "")

    return table(("Parameter", "Value", "Unit", "Meaning"), (cells(n, e.data) for n, e in text.parameters.items()))


def limits():
    most = {
        "Bytes in a file": yaml_text.MAX_BYTES,
        "Values in a file, with aliases expanded": yaml_text.MAX_VALUES,
        "Depth of nesting in a file": yaml_text.MAX_DEPTH,
        "Rule sets in a chain of `extends`": layers.MAX_LAYERS,
        "Rows in a table": layers.MAX_ROWS,
        "Characters in an expression": expressions.MAX_LENGTH,
        "Depth of nesting in an expression": expressions.MAX_DEPTH,
        "Size of a number written in a rule": expressions.MAX_NUMBER,
        "Pseudo instructions for one unit and day": MAX_PSEUDO,
    }
    return table(("What", "Limit"), ((what, f"{limit:,.0f}") for what, limit in most.items()))


def refreshed(page):
    text = load_rules("npdr-draft")._compiled.text
    for name, content in {"parameters": parameters(text), "limits": limits(), "kinds": kinds(text)}.items():
        before, _, after = re.split(f"<!-- (?:begin|end) {name} -->", page)
        page = f"{before}<!-- begin {name} -->\n\n{content}\n\n<!-- end {name} -->{after}"
    return page


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
