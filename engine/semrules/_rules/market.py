"""The parts of a rule set that only the market schedule uses, and that so have no bearing on a profile."""

from semrules._rules.coherence import CLOCK_PARAMETERS
from semrules._rules.kinds import MARKET_KINDS
from semrules._rules.ruleset import AnyRow, CompiledRules, once_per_rule_set


@once_per_rule_set
def profiling_rows(compiled: CompiledRules) -> list[AnyRow]:
    return [row for table in compiled.tables.values() if table.kind not in MARKET_KINDS for row in table.rows]


@once_per_rule_set
def market_names(compiled: CompiledRules) -> frozenset[str]:
    """The parameters and unit data that only the market schedule uses, the latter without `unit.`."""

    def named(rows: list[AnyRow]) -> set[str]:
        return {name.removeprefix("unit.") for row in rows for name in (*row.names, *row.assigned)}

    only = named(list(compiled.rows.values())) - named(profiling_rows(compiled)) - set(CLOCK_PARAMETERS)
    return frozenset(only & {*compiled.text.parameters, *compiled.text.unit_data})
