"""A units table to fill in. It gives each unit's id, and hints in columns that no rule reads."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from semrules import _technical as technical
from semrules._errors import Fault, InputError
from semrules._formatting import number_text
from semrules._profiling.technical_data import REGISTRATION
from semrules._records import Instruction
from semrules._rules.market import profiling_rows
from semrules._rules.ruleset import CompiledRules
from semrules._rules.vocabulary.checks import DataRule
from semrules._run.output.cells import text_cell
from semrules._run.output.folder import replacing
from semrules._run.unread import DRAFT_HINTS


def _technical_columns(rule_sets: Sequence[CompiledRules]) -> list[str]:
    """Those that some row reads, with the first of each family, less what a rule set only derives for itself."""
    rows = [row for compiled in rule_sets for row in profiling_rows(compiled)]
    read = {name.removeprefix("unit.") for row in rows for name in row.names if name.startswith("unit.")}
    read |= {name for row in rows if isinstance(row.action, DataRule) for name in row.action.columns}
    read = {name.replace("_N", "_1") for name in read}
    derived = {name for row in rows for name in row.assigned}
    declared = [name for compiled in rule_sets for name in compiled.text.unit_data if f"unit.{name}" not in derived]
    return [name for name in dict.fromkeys([*technical.FLAGS, *technical.NUMBERS, *declared]) if name in read]


def _hints(rows: Sequence[Instruction]) -> list[str]:
    codes = sorted({"/".join(filter(None, (row.code, row.combination_code))) for row in rows})
    targets = [row.target_level for row in rows if row.target_level is not None]
    ends = [number_text(pick(targets)) if targets else "" for pick in (min, max)]
    return [str(len(rows)), text_cell(" ".join(codes)), *ends]


def _lines(by_unit: dict[str, list[Instruction]], rule_sets: Sequence[CompiledRules]) -> Iterator[list[str]]:
    unit_id, unit_type, *flags = REGISTRATION
    blank = [*flags, *_technical_columns(rule_sets)]
    yield [unit_id, unit_type, *DRAFT_HINTS, *blank]
    for name in sorted(by_unit):
        yield [text_cell(name), "", *_hints(by_unit[name]), *[""] * len(blank)]


def write_draft(path: Path, instructions: Iterable[Instruction], rule_sets: Sequence[CompiledRules]) -> list[str]:
    """Returns the units that it lists. A file that is there already may hold the user's work, so it is refused."""
    by_unit: dict[str, list[Instruction]] = {}
    for row in instructions:
        by_unit.setdefault(row.unit_id, []).append(row)
    with replacing(path.parent, [path.name]) as files:
        if path.exists() or path.is_symlink():
            hint = "Name another file, or remove this one first."
            raise InputError([Fault(file=str(path), message="this exists, and a draft replaces nothing", hint=hint)])
        files[path.name].writelines(",".join(cells) + "\n" for cells in _lines(by_unit, rule_sets))
    return sorted(by_unit)
