"""Read the further columns that the rules declare as inputs, and name those that they do not."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Final

from attrs import evolve

from semrules._errors import Fault
from semrules._formatting import some
from semrules._input.columns import Column, Kind, keys, squash
from semrules._input.files import sheets_of
from semrules._input.folder import respelt, spellings
from semrules._input.further import READINGS, key_columns
from semrules._input.header import Layout, is_well_known
from semrules._input.parsed import Parsed, joined
from semrules._input.rows import read_rows
from semrules._input.semo import is_report
from semrules._input.sheet import Sheet
from semrules._input.spacing import spacing_of
from semrules._records import Data, DeclaredInput, FurtherColumns, Reading
from semrules._warnings import Minor

Declared = Mapping[str, DeclaredInput]
_KINDS: Final[Mapping[str, Kind]] = {"number": "number", "flag": "flag", "text": "text"}


def with_readings(data: Data, declared: Declared) -> tuple[Data, list[Fault]]:
    """The data with its files' declared columns among its `readings`, and the faults in those columns."""
    if not data._further and not data.readings:
        return data, []
    read = read_declared(Parsed(name="", warnings=data.warnings, further=data._further), declared)
    rows, files = read.tables.get(READINGS.name, ()), {columns.sheet: columns for columns in data._further}
    used = {files[sheet].name: files[sheet].content for sheet, _ in read.spacings if sheet}
    spelling = spellings((unit.unit_id for unit in data.units), read.unit_ids)
    warnings = list(read.warnings)
    if unknown := sorted({str(row.name) for row in data.readings} - declared.keys()):
        warnings.append(f"Some readings are not used, since the rule set declares no such input: {some(unknown)}.")
    whole = evolve(
        data,
        readings=(
            *(_for_sharing(row, declared[row.name]) for row in data.readings if str(row.name) in declared),
            *respelt(rows, spelling),
        ),
        file_hashes={**data.file_hashes, **{name: _hash(content) for name, content in used.items()}},
        warnings=warnings,
        further=(),
        spacings={**data._spacings, **read.spacings},
    )
    return whole, list(respelt(read.faults, spelling))


def read_declared(parsed: Parsed, declared: Declared) -> Parsed:
    """What was parsed, with its further columns either read or named in a warning."""
    if not parsed.further:
        return parsed
    parts, outdated, sha256 = [], list[str](), parsed.sha256
    for columns in parsed.further:
        inputs = _inputs_in(columns, declared)
        if inputs:
            sheet = next(one for one in sheets_of(columns.name, columns.content) if one.file == columns.sheet)
            parts += [_read_column(columns, sheet, index, one) for index, one in inputs.items()]
            outdated += [f"{_place(columns)}: {columns.header[index].strip()!r} was not read" for index in inputs]
            outdated += filter(None, [columns.skipped])
            sha256 = _hash(columns.content)
        if not columns.skipped or (inputs and not is_report(sheet)):
            unused = (columns.header[index].strip() for index in columns.indexes if index not in inputs)
            parts.append(Parsed(name=columns.name, warnings=tuple(_not_used(columns, unused, parsed.warnings))))
    standing = tuple(warning for warning in parsed.warnings if not warning.startswith(tuple(outdated)))
    whole = joined(parsed.name, [evolve(parsed, warnings=standing, further=()), *parts])
    # Each column of a sheet is read on its own, so what is wrong with a key is met more than once.
    faults, warnings = tuple(dict.fromkeys(whole.faults)), tuple(dict.fromkeys(whole.warnings))
    return evolve(whole, sha256=sha256, faults=faults, warnings=warnings)


def _for_sharing(row: Reading, declared: DeclaredInput) -> Reading:
    """One that other units may share goes to every unit, as a reading of the whole system does."""
    return evolve(row, unit_id=None, shared_from=row.unit_id) if declared.shared_by and row.unit_id else row


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _place(columns: FurtherColumns) -> str:
    return f"{columns.sheet}:{columns.line}"


def _inputs_in(columns: FurtherColumns, declared: Declared) -> dict[int, DeclaredInput]:
    known = {squash(name): one for name, one in declared.items()}
    return {index: known[key] for index in columns.indexes for key in keys(columns.header[index]) if key in known}


def _not_used(columns: FurtherColumns, headings: Iterable[str], warned: Iterable[str]) -> Iterator[str]:
    said = " ".join(warning for warning in warned if warning.startswith(_place(columns)))
    if names := [
        repr(heading)
        for heading in headings
        if repr(heading) not in said and not is_well_known(heading, columns.header)
    ]:
        yield Minor(f"{_place(columns)}: not used, since the rule set declares no such input: {some(names)}.")


def _read_column(columns: FurtherColumns, sheet: Sheet, index: int, declared: DeclaredInput) -> Parsed:
    wanted = {*declared.keys, *(["end_time"] if "period_start" in declared.keys else [])}
    keyed = {at: column for at, column in key_columns(sheet.header).items() if column.name in wanted}
    found = [column.name for column in keyed.values()]
    if lacking := [key for key in declared.keys if key not in found]:
        why = f"the rule set takes it by {' and '.join(declared.keys)}, and there is no {lacking[0]} column"
        return Parsed(name=columns.name, warnings=(f"{_place(columns)}: {declared.name} is not used: {why}.",))
    if twice := [name for name in found if found.count(name) > 1]:
        message, hint = f"Two columns are both {twice[0]}", "Remove or rename one of them."
        fault = Fault(file=sheet.file, line=sheet.header_line, column=twice[0], message=message, hint=hint)
        return Parsed(name=columns.name, faults=(fault,))
    layout = Layout(READINGS, {**keyed, index: Column("value", _KINDS[declared.type])}, (), ())
    rows = read_rows(sheet, layout, columns.style)
    faults = [evolve(fault, column=declared.name) if fault.column == "value" else fault for fault in rows.faults]
    if declared.shared_by:  # so the row may be another unit's too
        faults = [evolve(fault, row=None) for fault in faults]
    return Parsed(
        name=columns.name,
        tables={
            READINGS.name: [
                _for_sharing(evolve(row, name=declared.name), declared) for row in rows.records if row.value is not None
            ]
        },
        unit_ids=frozenset(rows.unit_ids),
        faults=tuple(faults),
        warnings=(*sheet.warnings, *rows.warnings),
        spacings={(sheet.file, declared.name): spacing_of(rows.times_in("period_start"))},
    )
