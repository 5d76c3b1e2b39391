"""The further columns of a run's tables: those that any of its rule sets declares."""

from collections.abc import Iterable, Mapping

from semrules._errors import Fault, InputError
from semrules._rules.loading import RuleSet
from semrules._rules.outputs import Output, outputs_in_results
from semrules._run.output.schema import Schema

_TABLE_FOR = {"period": "dispatch_quantities", "acceptance": "acceptances"}
_TYPES = {"number": float, "flag": bool, "text": str}

FurtherColumns = Mapping[str, Schema]  # by table; one that has none is left out


def further_columns(rule_sets: Iterable[RuleSet]) -> FurtherColumns:
    """In the order in which they are first declared. Raises InputError if one name would mean two things."""
    seen: dict[str, tuple[Output, RuleSet]] = {}
    columns: dict[str, dict[str, type]] = {}
    for rules in rule_sets:
        for output in (output for per in outputs_in_results(rules._compiled).values() for output in per):
            if output.name not in seen:
                columns.setdefault(_TABLE_FOR[output.per], {})[output.name] = _TYPES[output.type]
            first, owner = seen.setdefault(output.name, (output, rules))
            if not first.is_like(output):
                message = f"{owner.name} and {rules.name} declare the output {output.name!r} differently"
                raise InputError([Fault(message=message, hint="Rename one, or give both the same unit and type.")])
    return columns
