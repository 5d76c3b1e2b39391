"""Why a row decided nothing on some data, or may have decided in vain."""

from collections import Counter
from collections.abc import Collection, Sequence

from semrules._formatting import counted, some
from semrules._rules.kinds import MARKET_KINDS
from semrules._rules.ruleset import AnyRow, AnyTable, CompiledRules
from semrules._rules.spec import names_of
from semrules._rules.vocabulary.acceptances import ACCEPTANCE_KINDS
from semrules._rules.vocabulary.checks import CHECK_KINDS
from semrules._rules.vocabulary.facts import ANY, Codes, Place
from semrules._rules.vocabulary.instructions import ORDER, VALIDATION, CodeDeclaration, Merge
from semrules._rules.vocabulary.motion import TRAJECTORIES
from semrules._rules.vocabulary.quantities import ACCEPTANCE_OUTPUTS, BALANCE, OFFER_SETS, PERIODS, PRICES, VOLUMES
from semrules._rules.vocabulary.units import PROFILING, UNIT_DATA, UnitType
from semrules._ruletools.diff.unknown import why_unknown
from semrules._ruletools.diff.usage import Seen, Usage, unit_conditions
from semrules._ruletools.lint import never_applying
from semrules._ruletools.lint.conditions import ConditionReader
from semrules._ruletools.lint.effects import asked_facts, assigned
from semrules._ruletools.lint.logic import Solver

_MOST_NAMED = 4
_OVERWRITING = names_of(UNIT_DATA, VALIDATION, PRICES, PERIODS, ACCEPTANCE_OUTPUTS)
_OF_OUTPUTS = names_of(PERIODS, ACCEPTANCE_OUTPUTS)
_NEED_A_BASELINE = names_of(*ACCEPTANCE_KINDS, VOLUMES, OFFER_SETS, PRICES, BALANCE)


def other_command(rules: CompiledRules, row: AnyRow) -> str | None:
    """The command that consults the row's table, if profiling never does."""
    kind = _table_of(rules, row).kind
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
    if _table_of(rules, row).kind in _NEED_A_BASELINE and not any(unit.has_acceptances for unit in suited):
        return "No unit that it is for has an FPN or a default for one, so no acceptances are worked out."
    if _table_of(rules, row).kind in _OF_OUTPUTS and (reason := why_unknown(rules, row, suited)):
        return reason
    if takers := _takers(rules, row, suited):
        named = some([f"{ref} ({counted(count, 'time')})" for ref, count in takers.most_common()], _MOST_NAMED)
        return f"Either no case met its conditions, or a row that comes first took it. Those that decided: {named}."
    if isinstance(row.action, Place | Merge):
        return "No instructions fell at the same time in the way that it needs."
    return "No case in the data reached it and met its conditions."


def overwriters(rules: CompiledRules, row: AnyRow, units: Sequence[Usage]) -> tuple[str, ...]:
    """The later rows that set something which this one sets, for the same instructions, and that ran for its units."""
    table = _table_of(rules, row)
    later = list(table.rows[table.rows.index(row) + 1 :]) if table.every_match and table.kind in _OVERWRITING else []
    if table.kind == VALIDATION.name:
        others = (one for one in rules.tables_of(VALIDATION) if table.name in _tables_before(rules, one))
        later += [other for one in others for other in one.rows]
    return tuple(
        other.ref
        for other in later
        if (row.codes is None or other.is_about(row.codes))
        and not assigned(row).keys().isdisjoint(assigned(other))
        and any(unit.decided[row.ref] and unit.decided[other.ref] for unit in units)
    )


def _table_of(rules: CompiledRules, row: AnyRow) -> AnyTable:
    return rules.tables[row.ref.partition("/")[0]]


def _on_any_data(rules: CompiledRules, row: AnyRow) -> str | None:
    finding = never_applying(rules, _table_of(rules, row)).get(row.ref)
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


def _takers(rules: CompiledRules, row: AnyRow, units: Sequence[Usage]) -> Counter[str]:
    """How often each row that comes before this one, and could take a case from it, decided for these units."""
    takers, its_own = Counter[str](), Counter[Seen]()
    rivals, earlier = _rivals(rules, row), _tables_before(rules, _table_of(rules, row))
    rivals += _setting_what_it_asks(rules, row, earlier)
    codes = frozenset[str]().union(*_codes_needed(row))
    for unit in units:
        if codes and not _has_instruction(rules, unit, codes):
            continue
        takers += Counter({ref: unit.decided[ref] for ref in rivals})
        for seen, count in unit.instructions.items():
            if _is_one_of(rules, seen.name, codes):
                its_own[seen] += count
    # Merging is routine, so it explains nothing unless it leaves the row no instruction at all.
    none_left = all(seen.dropped_by for seen in its_own)
    for seen, count in its_own.items():
        ref = seen.dropped_by or ""
        if ref.partition("/")[0] in earlier and (none_left or seen.outcome == "ignored"):
            takers[ref] += count
    return takers


def _rivals(rules: CompiledRules, row: AnyRow) -> list[str]:
    """The rows ahead of it in its table that can match the same case, and that leave no turn for it if they do."""
    table = _table_of(rules, row)
    if isinstance(row.action, Place | CodeDeclaration):
        return []
    ahead = table.rows[: table.rows.index(row)]
    if table.every_match and table.kind != TRAJECTORIES.name:
        ahead = tuple(other for other in ahead if "outcome" in other.keys)
    reader, solver = ConditionReader(rules, table.kind), Solver()

    def can_share_a_case(other: AnyRow) -> bool:
        if isinstance(row.action, Merge):
            claims = [reader.pair(one, either_way=True) for one in (row, other)]
        else:
            claims = [reader.row(one) for one in (row, other)]
        return solver.possible(*(claim.holds for claim in claims)) is not False

    return [other.ref for other in ahead if can_share_a_case(other)]


def _setting_what_it_asks(rules: CompiledRules, row: AnyRow, earlier: Collection[str]) -> list[str]:
    """The rows of earlier tables that change a fact which its condition asks about, for the same instructions."""
    others = [other for table in rules.tables_of(VALIDATION) if table.name in earlier for other in table.rows]
    about_the_same = (other for other in others if row.codes is None or other.is_about(row.codes))
    return [other.ref for other in about_the_same if not asked_facts(row).isdisjoint(other.assigned)]


def _tables_before(rules: CompiledRules, table: AnyTable) -> list[str]:
    """Those that can drop an instruction before it comes to this one."""
    order = [rules.table(PROFILING).name, *(step.action.apply for step in rules.table(ORDER).rows)]
    return order[: order.index(table.name)] if table.name in order else order
