"""A value that a rule needed and did not have, as a fault that names the row to mend."""

import re

from semrules._errors import Fault
from semrules._profiling.trajectories import NO_RATE
from semrules._profiling.unit import GeneratorUnit
from semrules._records import Instruction
from semrules._rules.functions import MissingError
from semrules._time import stamp

_KEYS_OF_RULES = ("move", "lag", "until_released", "code")  # where the fault is the rule's own doing
_HINTS_BY_KEY = {
    "after_energy": "Give the input that the profile needs then, and start the window earlier if it lies before.",
    "when_zero": "Give the input that the curve needs then, or fill its gaps in the rule, as in `first(fpn, 1)`.",
    **dict.fromkeys(("under_hold", "under_limit"), "Start again from an earlier day, with no state."),
}


def fault_from(error: MissingError, unit: GeneratorUnit, time: float, instruction: Instruction | None = None) -> Fault:
    """The fault lies in the units row if unit data is missing, and otherwise in the instruction."""
    if error.name in _KEYS_OF_RULES and error.rule:
        rule = unit.rules.rows[error.rule].definition
        message = f"for {unit.unit_id} at {stamp(time)}, `{error.name}` {error.problem}"
        return Fault(file=rule.file, line=rule.line, message=message, hint="Correct the rule.", unit_id=unit.unit_id)
    if error.name in _HINTS_BY_KEY:
        row = unit.rules.rows.get(error.rule)
        return Fault(
            file=row.definition.file if row else None,
            line=row.definition.line if row else None,
            message=f"for {unit.unit_id}, `{error.name}` {error.problem}",
            hint=_HINTS_BY_KEY[error.name],
            unit_id=unit.unit_id,
        )
    if error.name == NO_RATE:
        message = f"for {unit.unit_id} at {stamp(time)}, {error.name} {error.problem}"
        return Fault(file=unit.rules.text.file, message=message, hint="Add a row that covers it.", unit_id=unit.unit_id)
    names = _names_in(error, unit, time)
    of_unit = instruction is None or any("unit." in name for name in names)
    source = instruction.source if instruction and not of_unit else unit.units_row_at(time).record.source
    columns = (_column(unit, name, time) for name in names)
    need = f"the rule {error.rule} needs it" if error.rule else "it is needed"
    return Fault(
        file=source.file if source else None,
        line=source.line if source else None,
        column=" or ".join(dict.fromkeys(columns)),
        message=f"for {unit.unit_id} this {error.problem}, but {need} {error.purpose or f'at {stamp(time)}'}",
        hint="Give the parameter a value."
        if all(name in unit.rules.text.parameters for name in names)
        else "Fill it in, or correct it.",
        unit_id=unit.unit_id,
    )


def _names_in(error: MissingError, unit: GeneratorUnit, time: float) -> list[str]:
    """What is lacking. If the error gives a whole formula, that is the names in it which may have no value."""
    if not re.search(r"[(*/+-]", error.name) or error.problem != "is not given":
        return error.name.split(" or ")
    values = {name: entry.data["value"] for name, entry in unit.rules.text.parameters.items()}
    values |= {f"unit.{name}": value for name, value in unit.data_at(time).facts.items()}
    row = unit.rules.rows.get(error.rule)
    words = re.findall(r"[A-Za-z_][\w.]*", error.name)
    named = [word for word in words if word in values or (row and word in row.names)]
    return [name for name in named if values.get(name) in (None, ()) or name.endswith("_N")] or [error.name]


def _column(unit: GeneratorUnit, name: str, time: float) -> str:
    """The column behind a name, where a unit type's default only passes one on."""
    name = name.removeprefix("unit.")
    record = unit.units_row_at(time).record
    unit_type = unit.rules.unit_types.get(record.unit_type)
    default = unit_type.action.defaults.get(name) if unit_type and name not in record.technical else None
    if default and default.names == {default.text}:
        return default.text.removeprefix("unit.")
    return "target_level" if name == "target" else name
