"""What the rules suggest trying: their codes, types and columns, and the things that one change names."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from attrs import frozen

from semrules import _technical as technical
from semrules._profiling.technical_data import REGISTRATION
from semrules._rules.coherence import GROUP_KINDS
from semrules._rules.market import market_names, profiling_rows
from semrules._rules.outputs import outputs_of, steps_of
from semrules._rules.rows import listed
from semrules._rules.ruleset import AnyRow, CompiledRules
from semrules._rules.totals import names_behind
from semrules._rules.vocabulary.acceptances import Creation
from semrules._rules.vocabulary.facts import ANY, Codes
from semrules._rules.vocabulary.instructions import Merge, OrderStep, ValidationAction
from semrules._rules.vocabulary.quantities import PRICES, QUANTITY
from semrules._ruletools.diff.changes import Change
from semrules._ruletools.witness.case import knows
from semrules._ruletools.witness.hybrids import mentions
from semrules._time import DAY, HOUR

_DAY_PARAMETERS = ("day_start", "time_zone")


@frozen
class Hints:
    """What to try for one change. No sequence's order depends on hashing, so a seed means one search."""

    words: frozenset[str]
    rows: tuple[str, ...]  # the rows through which the change acts
    enablers: tuple[str, ...]  # the rows that set the scene for them
    codes: tuple[str, ...]  # all that may be issued
    named_codes: tuple[str, ...]
    pairs: tuple[tuple[str, str], ...]
    unit_types: tuple[str, ...]
    named_types: tuple[str, ...]
    own_columns: Mapping[str, str]  # input columns that the rule sets add, with their types
    named_columns: Mapping[str, str]
    flags: tuple[str, ...]  # of the unit's registration
    numbers: tuple[float, ...]
    texts: tuple[str, ...]
    together: bool  # the change is about instructions at one time
    reads_prices: bool
    never_given: tuple[str, ...]  # what the rows read, and no scenario has
    whole_day: bool
    trading_day_hours: tuple[int, ...]  # if they differ, the hours at which the next Trading Day may start


def _affected(change: Change, rule_sets: Sequence[CompiledRules]) -> list[AnyRow]:
    rows = [row for compiled in rule_sets for row in profiling_rows(compiled)]
    if change.is_declaration:
        names = {change.id, f"unit.{change.id}", f"memory.{change.id}"}
        setting = {step.row for compiled in rule_sets for step in steps_of(compiled) if step.name == change.id}
        return [row for row in rows if names & row.names or row in setting]
    own = [row for row in rows if row.ref == change.ref]
    tables = {row.action.apply for row in own if isinstance(row.action, OrderStep)} if own else {change.table}
    return own + [row for row in rows if row.ref.partition("/")[0] in tables]


def outputs_reached(changes: Iterable[Change], rule_sets: Sequence[CompiledRules]) -> tuple[str, ...]:
    """The columns of the results, beyond the quantity, that the changes set or that are worked out from those."""
    refs = {row.ref for change in changes for row in _affected(change, rule_sets)}
    edited = {step.name for compiled in rule_sets for step in steps_of(compiled) if step.row.ref in refs} - {QUANTITY}
    reached = (
        name
        for compiled in rule_sets
        for name, output in outputs_of(compiled.text).items()
        if output.in_results and name != QUANTITY and edited & names_behind(compiled, name)
    )
    return tuple(dict.fromkeys(reached))


def _names_read(rows: Sequence[AnyRow], rule_sets: Sequence[CompiledRules]) -> set[str]:
    """What the rows read, themselves or through the outputs that they name, without any prefix."""
    names = {name for row in rows for name in row.names}
    behind = {found for compiled in rule_sets for name in names for found in names_behind(compiled, name)}
    return {name.rpartition(".")[2] for name in behind}


def _never_given(names: set[str], rule_sets: Sequence[CompiledRules]) -> tuple[str, ...]:
    inputs = {name for compiled in rule_sets for name in compiled.text.inputs}
    parameters = (pair for compiled in rule_sets for pair in compiled.text.parameters.items())
    unset = {name for name, entry in parameters if entry.data["value"] is None}
    return (
        *(f"the declared input {name}" for name in sorted(names & inputs)),
        *(f"a value for the parameter {name}" for name in sorted(names & unset)),
        *(["offers of more than one type"] if "offer_type" in names else []),
    )


def _enablers(words: set[str], rule_sets: Sequence[CompiledRules]) -> list[AnyRow]:
    """The rows that give rise to something in `words`: a pseudo instruction, label, limit or derived value."""
    return [row for compiled in rule_sets for row in profiling_rows(compiled) if _made_by(row) & words]


def _made_by(row: AnyRow) -> set[str | None]:
    made: set[str | None] = {name.partition(".")[2] for name in row.assigned if "." in name}
    match row.action:
        case Creation(create=code, closing_label=label):
            made |= {code, label}
        case ValidationAction(add_label=label, limit=limit):
            made |= {label, "limit" if limit else None}
    return made


def _edited(change: Change, words: set[str]) -> set[str]:
    """Of a changed row, the words that came or went say more than those that stayed."""
    return (mentions(change.old) ^ mentions(change.new) if change.kind == "changed" else set()) or words


def _numbers(words: Iterable[str], rule_sets: Sequence[CompiledRules]) -> tuple[float, ...]:
    values: list[Any] = [float(word) for word in words if re.fullmatch(r"-?\d+(\.\d+)?", word)]
    values += [b.text.parameters[word].data["value"] for b in rule_sets for word in words if word in b.text.parameters]
    return tuple(sorted({value for value in values if isinstance(value, int | float) and value}))


def _own_columns(rule_sets: Sequence[CompiledRules]) -> dict[str, str]:
    rows = [row for compiled in rule_sets for row in profiling_rows(compiled)]
    derived = {name for row in rows for name, formula in row.assigned.items() if name not in formula.names}
    return {
        name: compiled.unit_facts[name]
        for compiled in rule_sets
        for name in compiled.text.unit_data
        if f"unit.{name}" not in derived and name not in market_names(compiled)
    }


def _texts(rows: Iterable[AnyRow]) -> tuple[str, ...]:
    quoted = {text for row in rows for part in row.conditions for text in re.findall(r"'([^']+)'", part)}
    matched = (row.definition.data.get("match", {}) for row in rows)
    for value in (value for match in matched for name, value in match.items() if name.startswith("unit.")):
        quoted |= {text for text in (value if isinstance(value, list) else [value]) if isinstance(text, str)}
    return tuple(sorted(quoted))


def _pairs(rows: Iterable[AnyRow], codes: Mapping[str, Codes]) -> Iterator[tuple[str, str]]:
    """The two instructions that a row is about, where it is about two."""
    for row in rows:
        match = row.definition.data.get("match", {})
        pair: Sequence[Any] = (match.get("previous") or match.get("merged_with"), match.get("code"))
        if isinstance(row.action, Merge):
            pair = row.action.pair
        elif isinstance(row.action, ValidationAction) and row.action.look_back:
            pair = (row.action.look_back.to, match.get("code"))
        if all(pair):
            wanted = [set(listed(side)) for side in pair]
            yield from product(*([name for name in codes if ANY in side or codes[name] & side] for side in wanted))


def hints_for(change: Change, old: CompiledRules, new: CompiledRules) -> Hints:
    rule_sets = (old, new)
    rows = _affected(change, rule_sets)
    direct = {word for row in rows for word in mentions(row.definition)} | (
        {change.id} if change.is_declaration else set()
    )
    enablers = [row for row in _enablers(direct, rule_sets) if row not in rows]
    # A pseudo instruction's condition lists the codes that prevent it, which are no guide.
    words = direct.union(
        *(row.codes or () if isinstance(row.action, Creation) else mentions(row.definition) for row in enablers)
    )
    read = _names_read(rows, rule_sets)
    if outputs_reached([change], rule_sets):  # an output needs the data of those that it is worked out from
        words |= read
    chief = [row for row in _enablers(_edited(change, direct), rule_sets) if row not in rows]
    kinds = {
        compiled.tables[name].kind
        for compiled in rule_sets
        for row in rows
        if (name := row.ref.split("/")[0]) in compiled.tables
    }
    real = {code.name: code for compiled in rule_sets for code in compiled.codes.values() if not code.pseudo}
    # A code that one version lacks would show up in every scenario, so only the changes about it may use it.
    codes = [
        name for name, code in real.items() if all(knows(compiled, name) for compiled in rule_sets) or name in words
    ]
    matched = {code for row in rows + chief for code in row.codes or ()}
    named = [name for name in codes if real[name].codes & words]
    types = [name for name in new.unit_types if name in old.unit_types]
    facts = {name: base for compiled in rule_sets for name, base in compiled.unit_facts.items()}
    flags = tuple(name for name in REGISTRATION if facts[name] == "flag")
    given = {*technical.NUMBERS, *technical.FLAGS, *flags, "fuel_type", *_own_columns(rule_sets)}
    parameter = change.id if change.table == "parameters" else None
    starts = (DAY + compiled.clock.trading_day_start for compiled in rule_sets if parameter == "trading_day_start")
    return Hints(
        words=frozenset(words),
        rows=tuple(dict.fromkeys(row.ref for row in rows)),
        enablers=tuple(dict.fromkeys(row.ref for row in chief)),
        codes=tuple(codes),
        named_codes=(*named, *(name for name in named * 2 if real[name].codes & matched)),
        pairs=tuple(_pairs(rows, {name: real[name].codes for name in codes})),
        unit_types=tuple(types),
        named_types=tuple(name for name in types if name in words),
        own_columns=_own_columns(rule_sets),
        named_columns={name: facts[name] for name in sorted(words & given)},
        flags=flags,
        numbers=_numbers(words, rule_sets),
        texts=_texts(rows),
        together=bool(kinds.intersection(GROUP_KINDS)) or "merged_with" in words,
        reads_prices=PRICES.name in kinds or bool(read & {"offer_price", "bid_price"}),
        never_given=_never_given(read, rule_sets),
        whole_day=parameter in _DAY_PARAMETERS,
        trading_day_hours=tuple(int(start // HOUR) for start in starts),
    )
