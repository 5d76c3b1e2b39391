"""The instruction codes of a rule set, and what it means for one to be `like` another."""

from collections.abc import Iterator, Mapping, Sequence

from semrules._errors import Fault
from semrules._rules.ruleset import CompiledRules, InstructionCode, Row
from semrules._rules.vocabulary.facts import NoFacts
from semrules._rules.vocabulary.instructions import INSTRUCTION_CODES, CodeDeclaration

_CodeRow = Row[NoFacts, CodeDeclaration]
_Declarations = Mapping[str, CodeDeclaration]


def codes_of(rows: Sequence[_CodeRow]) -> Iterator[InstructionCode]:
    declared = {row.action.name: row.action for row in rows}
    for position, row in enumerate(rows):
        own, likes = row.action, _originals(row.action, declared)
        families = (declared[name].code for name in likes if name in declared)
        yield InstructionCode(
            code=own.code,
            combination=own.combination,
            pseudo=own.pseudo,
            position=position,
            rule=row.ref,
            codes=frozenset({own.code, own.name, *likes, *families}),
            likes=likes,
            counterparts={old: new[0] for old, new in _candidates(own, declared).items() if len(new) == 1},
        )


def _originals(declaration: CodeDeclaration, declared: _Declarations) -> tuple[str, ...]:
    """The code that it is like, the one which that is like, and so on."""
    names: list[str] = []
    like = declaration.like
    while like and like not in names:
        names.append(like)
        like = declared[like].like if like in declared else None
    return tuple(names)


def _candidates(own: CodeDeclaration, declared: _Declarations) -> dict[str, list[str]]:
    """For each code that has siblings, those that could stand for it in the rows that `own` borrows."""
    if not own.like:
        return {}
    siblings: dict[str, list[str]] = {}
    for name, other in declared.items():
        for original in _originals(other, declared):
            siblings.setdefault(original, []).append(name)
    partners = {*own.paired_with, *(name for name, other in declared.items() if own.name in other.paired_with)}
    candidates = {}
    for original, names in siblings.items():
        chosen = [name for name in (original, *names) if name in partners]
        free = [name for name in names if not declared[name].paired_with]
        candidates[original] = [own.name] if own.name in names else chosen or free
    return candidates


def pairing_faults(compiled: CompiledRules) -> Iterator[Fault]:
    """A borrowed row must not name a code for which several siblings could stand."""
    declarations = compiled.rows_of(INSTRUCTION_CODES)
    declared = {row.action.name: row.action for row in declarations}
    for declaration in declarations:
        kind = compiled.codes[declaration.action.name]
        if declaration.action.paired_with and not kind.likes:
            yield declaration.definition.fault("`paired_with` needs `like`", "Add it, or leave both out.")
        doubtful = {old: new for old, new in _candidates(declaration.action, declared).items() if len(new) > 1}
        for table in compiled.tables.values() if doubtful else ():
            for row in table.rows_for(kind.codes):
                if kind.name in (row.codes or ()) and row.test is None and not table.every_match:
                    break  # a row of its own takes every case
                for old in sorted(doubtful.keys() & row.named_codes) if kind.borrows(row.codes) else ():
                    message = f"for a {kind.name}, the {old} in {row.ref} could be {' or '.join(doubtful[old])}"
                    yield declaration.definition.fault(message, f"Say which, as in `paired_with: {doubtful[old][0]}`.")
