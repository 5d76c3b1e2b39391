"""What a unit's type and the unit-data table say about the flags that rows ask about."""

from semrules._rules.expressions import shared_tree
from semrules._rules.layers import shipped_names
from semrules._rules.ruleset import AnyRow, CompiledRules, once_per_rule_set
from semrules._rules.vocabulary.units import UNIT_DATA, UNIT_TYPES
from semrules._ruletools.lint.conditions import ConditionReader
from semrules._ruletools.lint.logic import NEVER, Claim, Test, all_of, choice, flag, same


@once_per_rule_set
def unit_flags(compiled: CompiledRules) -> Claim:
    """The claim that each flag which rows work out has the value that they give it."""
    reader = ConditionReader(compiled, UNIT_DATA.name)
    setters: list[AnyRow] = [*compiled.rows_of(UNIT_TYPES), *compiled.rows_of(UNIT_DATA)]
    changing = {name for row in setters for name in row.assigned}
    flags = sorted(name for name in changing if reader.facts[name].type.base == "flag")
    final = {name: reader.test(shared_tree(name)) for name in flags}
    from_input = {name for name in flags if not _is_only_worked_out(compiled, name)}
    reader.flags = {name: flag(f"{name} as given") if name in from_input else NEVER for name in flags}
    # A row sees the numbers as they stand before later rows change them, and so not as other tables see them.
    steady = {name for name in reader.facts if name.startswith("unit.") and name not in changing}
    followed = {*flags, *steady, *reader.parameters}
    for row in setters:
        is_default = row not in compiled.table(UNIT_DATA).rows
        applies = _applies(reader, row, followed, is_default=is_default)
        values = {
            name: reader.test(shared_tree(formula.text)) if formula.names <= followed else flag(f"{name} by {row.ref}")
            for name, formula in row.assigned.items()
            if name in flags and not (is_default and name in from_input)
        }
        reader.flags |= {name: choice(applies, value, reader.flags[name]) for name, value in values.items()}
    return all_of(*(same(final[name], reader.flags[name]).holds for name in flags))


def _is_only_worked_out(compiled: CompiledRules, name: str) -> bool:
    """Whether a version of the Code declares the flag for its own use. A proposal's may well be a new column."""
    declared = compiled.text.unit_data.get(name.removeprefix("unit."))
    return declared is not None and declared.origin in (*shipped_names(), compiled.text.lineage[-1])


def _applies(reader: ConditionReader, row: AnyRow, followed: set[str], *, is_default: bool) -> Test:
    if is_default:
        return reader.test(shared_tree(f"unit.unit_type in {list(row.action.unit_type)}"))
    return reader.row(row) if all(part.names <= followed for part in row.conjuncts) else flag(f"{row.ref} applies")
