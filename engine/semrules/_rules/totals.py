"""The totals across units that a rule set declares, and the order in which they can be added up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from typing import NamedTuple

from semrules._errors import Fault, suggest
from semrules._rules.outputs import outputs_of, steps_of
from semrules._rules.ruleset import CompiledRules, once_per_rule_set
from semrules._rules.spec import NUMBER, Fact
from semrules._rules.text import RuleText
from semrules._rules.vocabulary.quantities import PREVIOUS

OVER = ("period", "settlement day")
TAKE = ("sum", "largest", "smallest")


class Total(NamedTuple):
    """One figure for each group of units, from an output of theirs."""

    name: str
    of: str
    by: str | None = None  # the unit's text that names its group. With none, all units are one group
    over: str = OVER[0]
    take: str = TAKE[0]

    @property
    def is_daily(self) -> bool:
        return self.over != OVER[0]


def _declared(text: RuleText) -> dict[str, Total]:
    return {
        name: Total(name, **{key: value for key, value in entry.data.items() if key in Total._fields})
        for name, entry in text.totals.items()
    }


@once_per_rule_set
def totals_of(rules: CompiledRules) -> Mapping[str, Total]:
    return _declared(rules.text)


def total_facts(text: RuleText) -> dict[str, Fact]:
    """For a period's formulas, and an acceptance's."""
    units = {name: output.unit for name, output in outputs_of(text).items()}
    return {
        name: Fact(NUMBER, absent="fault", path=f".period.totals[{name!r}]", unit=units.get(one.of, ""), is_needed=True)
        for name, one in _declared(text).items()
    }


@once_per_rule_set
def _names_read(rules: CompiledRules) -> Mapping[str, Set[str]]:
    """What each output and total reads directly, in its own period or the one before."""
    read = defaultdict(set, {name: {total.of} for name, total in totals_of(rules).items()})
    for step in steps_of(rules):
        for name in [step.name] if step.name else step.row.action.formulas:
            read[name] |= {used.removeprefix(PREVIOUS) for used in step.uses}
    return dict(read)


def names_behind(rules: CompiledRules, name: str) -> set[str]:
    """An output's or total's own name, and every name on which its value may depend."""
    found, waiting = set[str](), {name}
    while waiting:
        found |= waiting
        waiting = {used for one in waiting for used in _names_read(rules).get(one, ())} - found
    return found


@once_per_rule_set
def adding_order(rules: CompiledRules) -> Mapping[str, int]:
    """The pass over all units, from 1, in which each total can be added up: the one after those that it needs."""
    totals, order = totals_of(rules), dict[str, int]()
    needs = {name: names_behind(rules, total.of) & totals.keys() for name, total in totals.items()}
    for name in sorted(needs, key=lambda name: len(needs[name])):  # a total needs all that those behind it need
        order[name] = 1 + max((order[other] for other in needs[name]), default=0)
    return order


def total_faults(rules: CompiledRules, facts: Set[str]) -> Iterator[Fault]:
    """`facts` are those that an acceptance's formula could name if no output or total were declared."""
    outputs = outputs_of(rules.text)
    numbers = [name for name, output in outputs.items() if (output.type, output.per) == ("number", "period")]
    texts = [name for name, base in rules.unit_facts.items() if base in ("text", "word")]
    for name, total in totals_of(rules).items():
        entry = rules.text.totals[name]
        if name in facts or name in rules.text.parameters or (name in outputs and name not in rules.text.outputs):
            yield entry.fault(f"the total {name!r} has the name of a column, a fact or a parameter", "Rename it.")
        elif total.of not in numbers:
            hint = f"Declare it under `outputs`, as a number for each period. {suggest(total.of, numbers)}"
            yield entry.fault(f"{total.of!r} is not an output that can be added up across units", hint, "of")
        elif total.by is not None and total.by not in texts:
            hint = f"Name an input that is `per: unit` and of `type: text`. {suggest(total.by, texts)}"
            yield entry.fault(f"units cannot be grouped by {total.by!r}", hint, "by")
        elif name in names_behind(rules, total.of):
            hint = "Break the loop, even one through previous_period. Take the total before any cap or share."
            yield entry.fault(f"the total {name!r} is of {total.of}, which itself depends on that total", hint, "of")
        elif name in outputs and outputs[name].adds_up:
            message = f"the output {name!r} shows a total for each unit of its group, so it cannot add up"
            yield rules.text.outputs[name].fault(message, "Write `adds_up: false`.", "adds_up")
