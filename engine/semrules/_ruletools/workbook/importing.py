"""Turn an edited workbook into a proposal. Nothing is written here."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from attrs import evolve, frozen

from semrules._errors import Fault, InputError, RulesError
from semrules._rules.layers import locate
from semrules._rules.loading import RuleSet, from_text, load_rules
from semrules._rules.ruleset import CompiledRules
from semrules._rules.text import RuleText
from semrules._ruletools.authoring.starter import reference_to
from semrules._ruletools.diff.changes import Change, compare
from semrules._ruletools.lint import never_applying
from semrules._ruletools.workbook.edits import EditedWorkbook
from semrules._ruletools.workbook.entries import Remarks
from semrules._ruletools.workbook.origin import Origin, read_origin, rules_fingerprint
from semrules._ruletools.workbook.proposal import proposal_files, without_respellings
from semrules._ruletools.workbook.reading import SheetCells
from semrules._ruletools.workbook.sheets import ORIGIN


@frozen
class Proposal:
    """The files of a proposal, the hash that they must load to, and what they change in the base."""

    base: RuleSet
    files: Mapping[str, str]
    hash: str
    changes: tuple[Change, ...]
    warnings: tuple[str, ...]


def proposal_from(
    file: str, cells: Mapping[str, SheetCells], folder: Path, extends: str | None, *, other_base: bool = False
) -> Proposal:
    """With no `extends`, it extends the rule set that was exported. Raises InputError with every fault."""
    origin = read_origin(file, cells[ORIGIN].texts() if ORIGIN in cells else ())
    extends = _exported_name(file, origin) if extends is None else extends
    base = load_rules(extends)
    text = base._compiled.text
    remarks = Remarks(warnings=list(_check_base(file, origin, text, other_base)))
    edited = _compiled(EditedWorkbook(file, cells, origin, text, folder.resolve().name, remarks).rule_text(), remarks)
    changes = compare(base, edited)
    wanted = without_respellings(text, edited._compiled.text, changes)
    files = proposal_files(text, wanted, changes, reference_to(extends, folder, base._compiled))
    return Proposal(base, files, wanted.digest(), changes, (*remarks.warnings, *_dead_rows(edited._compiled, changes)))


def _dead_rows(edited: CompiledRules, changes: Sequence[Change]) -> Iterator[str]:
    """A warning for each edited row that can never apply, as one typed at the foot of a sheet often cannot."""
    rows = {change.ref: change for change in changes if change.is_of_a_row and change.new}
    for table in dict.fromkeys(change.table for change in rows.values()):
        for ref, finding in never_applying(edited, edited.tables[table]).items():
            if ref in rows:
                is_shadowed = finding.check == "unreachable"
                hint = "Move it higher up, or narrow what comes first." if is_shadowed else finding.fault.hint
                yield str(evolve(finding.fault, hint=hint))


def _exported_name(file: str, origin: Origin) -> str:
    name, _ = origin.rule_sets[0]
    if locate(name) is None:
        message = f"the workbook came from {name!r}, which is no shipped version and no folder here"
        raise InputError([Fault(file=file, message=message, hint="Say where it is with --extends.")])
    return name


def _check_base(file: str, origin: Origin, base: RuleText, other_base: bool) -> Iterator[str]:
    """The workbook shows whole tables, so whatever a base has that the export lacked would be undone."""
    (exported, own), *extended = origin.rule_sets
    fingerprint = rules_fingerprint(base)
    if fingerprint == own:
        return
    if any(fingerprint == other for _, other in extended):
        yield f"{file} came from {exported}, so the proposal also holds all that {exported} changes in {base.name}."
        return
    differs = f"{base.name} has changed since" if base.name == exported else f"{base.name} is another rule set"
    if not other_base:
        hint = (
            "Use --extends with the rules as they were exported, or export again and repeat your edits. "
            "To undo those differences on purpose, add --other-base."
        )
        message = f"the workbook came from {exported}, and {differs}, so the proposal would undo its differences"
        raise InputError([Fault(file=file, message=message, hint=hint)])
    yield f"{file} came from {exported}, and {differs}. The proposal undoes its differences, so check each change."


def _compiled(text: RuleText, remarks: Remarks) -> RuleSet:
    """Raises with the faults of the cells and of the rules together."""
    faulty_cells = {(fault.file, fault.column) for fault in remarks.faults}
    try:
        rules = from_text(text)
    except RulesError as error:
        further = [fault for fault in error.faults if (fault.file, fault.column) not in faulty_cells]
        raise InputError([*remarks.faults, *further]) from None
    if remarks.faults:
        raise InputError(remarks.faults)
    return rules
