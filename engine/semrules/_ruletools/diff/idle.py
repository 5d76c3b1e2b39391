"""Why a row decided nothing on some data, or may have decided in vain."""

from collections import Counter
from collections.abc import Sequence

from semrules._formatting import counted, some
from semrules._rules.kinds import MARKET_KINDS
from semrules._rules.ruleset import AnyRow, CompiledRules
from semrules._rules.spec import names_of
from semrules._rules.vocabulary.acceptances import ACCEPTANCE_KINDS
from semrules._rules.vocabulary.checks import CHECK_KINDS
from semrules._rules.vocabulary.facts import ANY, Codes, Place
from semrules._rules.vocabulary.instructions import VALIDATION, CodeDeclaration, Merge
from semrules._rules.vocabulary.quantities import ACCEPTANCE_OUTPUTS, BALANCE, OFFER_SETS, PERIODS, PRICES, VOLUMES
from semrules._rules.vocabulary.units import UNIT_DATA, UnitType
from semrules._ruletools.diff.absent import why_absent
from semrules._ruletools.diff.takers import Taking, rivals, table_of, tables_before
from semrules._ruletools.diff.unknown import why_unknown
from semrules._ruletools.diff.usage import Usage, unit_conditions
from semrules._ruletools.lint import never_applying
from semrules._ruletools.lint.effects import assigned

_MOST_NAMED = 4
_OVERWRITING = names_of(UNIT_DATA, VALIDATION, PRICES, PERIODS, ACCEPTANCE_OUTPUTS)
_OF_OUTPUTS = names_of(PERIODS, ACCEPTANCE_OUTPUTS)
_NEED_A_BASELINE = names_of(*ACCEPTANCE_KINDS, VOLUMES, OFFER_SETS, PRICES, BALANCE)


def other_command(rules: CompiledRules, row: AnyRow) -> str | None:
    """The command that consults the row's table, if profiling never does."""
    kind = table_of(rules, row).kind
    return "schedule" if kind in MARKET_KINDS else "check" if kind in names_of(*CHECK_KINDS) else None


def why_idle(rules: CompiledRules, row: AnyRow, units: Sequence[Usage]) -> str:
    """The first reason that holds, from those that no data could mend to those that turn on a single case."""
    if command := other_command(rules, row):
        return f"Only `semrules {command}` consults its table, and profiling never does."
    if reason := _on_any_data(rules, row):
        return reason
    if isinstance(row.action, UnitType):
        return f"No unit in the data is of the type {' or '.join(row.action.unit_type)}."
    suited = [unit for unit in units if row.ref in unit.suited]
    if not suited and (conditions := unit_conditions(rules, row)):
        return f"No unit in the data meets `{' and '.join(conditions)}`."
    for codes in _codes_needed(row):
        if not any(_has_instruction(rules, unit, codes) for unit in suited):
            elsewhere = any(_has_instruction(rules, unit, codes) for unit in units)
            whose = "No unit that it is for" if elsewhere else "No unit"
            return f"{whose} has an instruction in the window with the code {' or '.join(sorted(codes))}."
        suited = [unit for unit in suited if _has_instruction(rules, unit, codes)] if row.codes else suited
    if table_of(rules, row).kind in _NEED_A_BASELINE and not any(unit.has_acceptances for unit in suited):
        return "No unit that it is for has an FPN or a default for one, so no acceptances are worked out."
    if table_of(rules, row).kind in _OF_OUTPUTS and (reason := why_unknown(rules, row, suited)):
        return reason
    if reason := why_absent(rules, row, {name for unit in suited for name in unit.given}):
        return reason
    takings = _takings(rules, row, suited)
    if takers := [f"{one.by} ({counted(count, 'time')})" for one, count in takings.most_common() if one.is_certain]:
        return f"Cases that met its conditions were taken first by {some(takers, _MOST_NAMED)}."
    if takings:
        return "Either no case met its conditions, or an earlier row took or changed it. This report cannot tell which."
    if isinstance(row.action, Place | Merge):
        return "No instructions fell at the same time in the way that it needs."
    return "No case in the data reached it and met its conditions."


def overwriters(rules: CompiledRules, row: AnyRow, units: Sequence[Usage]) -> tuple[str, ...]:
    """The later rows that set something which this one sets, for the same instructions, and that ran for its units."""
    table = table_of(rules, row)
    later = list(table.rows[table.rows.index(row) + 1 :]) if table.every_match and table.kind in _OVERWRITING else []
    if table.kind == VALIDATION.name:
        others = (one for one in rules.tables_of(VALIDATION) if table.name in tables_before(rules, one))
        later += [other for one in others for other in one.rows]
    return tuple(
        other.ref
        for other in later
        if (row.codes is None or other.is_about(row.codes))
        and not assigned(row).keys().isdisjoint(assigned(other))
        and any(unit.decided[row.ref] and unit.decided[other.ref] for unit in units)
    )


def _on_any_data(rules: CompiledRules, row: AnyRow) -> str | None:
    finding = never_applying(rules, table_of(rules, row)).get(row.ref)
    if finding is None:
        return None
    if finding.check == "unreachable" and (takers := finding.rules[1:]):
        return f"On any data, its cases are all taken first by {some(takers, _MOST_NAMED)}."
    return f"{finding.fault.message}."


def _codes_needed(row: AnyRow) -> list[Codes]:
    """The row needs an instruction from each of these sets."""
    match row.action:
        case CodeDeclaration(name=code) | Place(code=code):
            named = [code]
        case Merge(pair=pair):
            named = list(pair)
        case _:
            named = []
    return [*([row.codes] if row.codes else []), *(frozenset({code}) for code in named if code != ANY)]


def _is_one_of(rules: CompiledRules, name: str, codes: Codes | None) -> bool:
    return name in rules.codes and (codes is None or not codes.isdisjoint(rules.codes[name].codes))


def _has_instruction(rules: CompiledRules, unit: Usage, codes: Codes) -> bool:
    return any(_is_one_of(rules, seen.name, codes) for seen in unit.instructions)


def _takings(rules: CompiledRules, row: AnyRow, units: Sequence[Usage]) -> Counter[Taking]:
    """How often each earlier row took a case from this one, or may have, for these units."""
    takings = Counter[Taking]()
    is_validation = table_of(rules, row).kind == VALIDATION.name
    ahead = [] if is_validation else list(rivals(rules, row))
    codes = frozenset[str]().union(*_codes_needed(row))
    for unit in units:
        takings += Counter({taking: count for (ref, taking), count in unit.takings.items() if ref == row.ref})
        takings += Counter({taking: unit.decided[taking.by] for taking in ahead})
    # Dropping an instruction is routine, so it casts no doubt unless it leaves the row none at all.
    droppers = [seen.dropped_by for unit in units for seen in unit.instructions if _is_one_of(rules, seen.name, codes)]
    earlier = tables_before(rules, table_of(rules, row))
    if all(ref and ref.partition("/")[0] in earlier for ref in droppers):
        takings.update(Taking(ref, is_certain=False) for ref in droppers if ref)
    return takings
