"""The outputs that a version could not work out, and the parameter or input that each one lacked."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from semrules._formatting import counted, some
from semrules._rules.ruleset import AnyRow, CompiledRules
from semrules._ruletools.diff.usage import Lack, Usage

_MOST_NAMED = 4


def unknown_notes(versions: Sequence[CompiledRules], usage: Sequence[Iterable[Usage]]) -> Iterator[str]:
    """A sentence for each thing that is lacking. `versions` and `usage` are the old one's and the new one's."""
    old, new = (list(_sentences(rules, units)) for rules, units in zip(versions, usage, strict=True))
    for sentence in dict.fromkeys([*new, *old]):
        where = (
            "both versions"
            if sentence in old and sentence in new
            else f"the {'new' if sentence in new else 'old'} version"
        )
        yield f"Unknown in {where}: {sentence}"


def why_unknown(rules: CompiledRules, row: AnyRow, units: Iterable[Usage]) -> str | None:
    """If the row's condition asks about an output that was unknown, or itself lacked what an output did."""
    asked = {name for part in row.conjuncts for name in part.names}
    for lack in _lacks(rules, units):
        if lack.needs in asked:
            return f"Its condition needs {_worded(rules, lack.needs)}, which is missing."
        if output := next((name for name in lack.outputs if name in asked), None):
            return f"Its condition asks about {output}, which is unknown without {_worded(rules, lack.needs)}."
    return None


def _lacks(rules: CompiledRules, units: Iterable[Usage]) -> dict[Lack, int]:
    """With the count of unit-periods. Parameters come first, since one that is missing affects every period."""
    periods, outputs = Counter[str](), dict[str, set[str]]()
    for unit in units:
        for lack, count in unit.lacks.items():
            periods[lack.needs] += count
            outputs.setdefault(lack.needs, set()).update(lack.outputs)
    ranked = sorted(periods, key=lambda name: (name not in rules.text.parameters, -periods[name], name))
    return {Lack(name, tuple(sorted(outputs[name]))): periods[name] for name in ranked}


def _sentences(rules: CompiledRules, units: Iterable[Usage]) -> Iterator[str]:
    for (needs, outputs), count in _lacks(rules, units).items():
        remedy = f" Give it a value, as with --set {needs}=VALUE." if needs in rules.text.parameters else ""
        periods = counted(count, "unit-period")
        yield f"{some(outputs, _MOST_NAMED)}, in {periods} without {_worded(rules, needs)}.{remedy}"


def _worded(rules: CompiledRules, name: str) -> str:
    if name in rules.text.parameters:
        return f"the parameter {name}"
    return f"the input {name}" if name in rules.inputs else name
