"""The inputs that a rule set declares."""

from collections.abc import Iterator, Mapping
from typing import Final

from semrules._errors import Fault
from semrules._records import DeclaredInput
from semrules._rules.kinds import KINDS, MARKET_KINDS
from semrules._rules.later_facts import NEW_NAMES
from semrules._rules.spec import further_facts
from semrules._rules.text import Definition, RuleText

# Each value of `per`, with the columns that say what a value is for.
KEYS_PER: Final[Mapping[str, tuple[str, ...]]] = {
    "unit": ("unit_id",),
    "period": ("period_start",),
    "day": ("trading_day",),
    "unit and period": ("unit_id", "period_start"),
    "unit and day": ("unit_id", "trading_day"),
}
_KEY_COLUMNS: Final = ("unit_id", "period_start", "period_end", "end_time", "trading_day", "day", "date")


def declared_inputs(text: RuleText) -> dict[str, DeclaredInput]:
    return {name: _declared(definition) for name, definition in text.inputs.items()}


def _declared(definition: Definition) -> DeclaredInput:
    data = definition.data
    keys, unit = KEYS_PER[data["per"]], data.get("unit", "")
    is_energy = unit.endswith("Wh") and unit.isalpha()
    adds_up = "period_start" in keys and data.get("adds_up", is_energy)
    return DeclaredInput(
        definition.id, data["type"], keys, adds_up, tuple(data.get("values", ())), data.get("shared_by")
    )


def input_faults(text: RuleText) -> Iterator[Fault]:
    taken = set(_KEY_COLUMNS)
    for kind in (KINDS[name] for name in KINDS.keys() - MARKET_KINDS.keys()) if text.inputs else ():
        taken.update(kind.facts or (), (name for _, name, _ in further_facts(kind)))
    for name, definition in text.inputs.items():
        data, parameter = definition.data, text.parameters.get(name)
        if name in taken and name not in NEW_NAMES:
            yield definition.fault(f"the input {name!r} has the name of a fact or a key column", "Rename it.")
        # A later rule set's parameter stands in for the input, so that a new shipped input breaks nobody's files.
        if parameter and text.lineage.index(parameter.origin) >= text.lineage.index(definition.origin):
            yield definition.fault(f"the input {name!r} has the name of a parameter", "Rename it.")
        if data.get("adds_up") and (data["type"] != "number" or "period_start" not in KEYS_PER[data["per"]]):
            yield definition.fault("only a number that is given by period can add up", "Remove `adds_up`.", "adds_up")
        if "shared_by" in data:
            link = text.inputs.get(data["shared_by"])
            if not link or (link.data["per"], link.data["type"]) != ("unit", "text") or " and " not in data["per"]:
                hint = (
                    "Name an input that is `per: unit` and of `type: text`, from one that is by unit and period or day."
                )
                yield definition.fault(f"{name!r} cannot be shared by {data['shared_by']!r}", hint, "shared_by")
        if "values" in data and data["type"] != "text":
            yield definition.fault("only text can have a list of values", "Remove `values`.", "values")
