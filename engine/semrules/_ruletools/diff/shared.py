"""The amounts in a diff that may be counted more than once, since units share the input behind them."""

from collections.abc import Iterable, Iterator

from semrules._formatting import some
from semrules._rules.outputs import outputs_in_results
from semrules._rules.ruleset import CompiledRules
from semrules._rules.totals import names_behind
from semrules._rules.vocabulary.quantities import QUANTITY
from semrules._ruletools.diff.usage import Usage


def shared_notes(rules: CompiledRules, units: Iterable[Usage]) -> Iterator[str]:
    """An input that sets the Dispatch Quantity is left out, since each unit does have a quantity of its own."""
    given = {name for unit in units for name in unit.given}
    amounts = [output.name for per in outputs_in_results(rules).values() for output in per if output.adds_up]
    for name, declared in rules.inputs.items():
        is_shared = declared.shared_by in given and name not in names_behind(rules, QUANTITY)
        if is_shared and (outputs := [output for output in amounts if name in names_behind(rules, output)]):
            yield (
                f"Units with the same {declared.shared_by} share {name}, and each has all of it. "
                f"So the sum over units of {some(outputs)} counts it once for each of them."
            )
