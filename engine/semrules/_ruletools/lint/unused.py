"""Codes that no row handles, and things that are declared and never used."""

from collections.abc import Iterator, Mapping

from semrules._errors import Fault, suggest
from semrules._rules.coherence import CLOCK_PARAMETERS, GROUP_KINDS
from semrules._rules.compiler import facts_shown
from semrules._rules.outputs import working_order
from semrules._rules.ruleset import AnyRow, CompiledRules, InstructionCode, Row
from semrules._rules.spec import ActionT, FactsT, Kind
from semrules._rules.text import Definition
from semrules._rules.totals import totals_of
from semrules._rules.unreachable import unreachable_reason
from semrules._rules.vocabulary.acceptances import ACCEPTANCES, PSEUDO, PSEUDO_ORDER, AcceptanceSteps, Creation
from semrules._rules.vocabulary.checks import DataRule
from semrules._rules.vocabulary.facts import ANY, NoFacts, Place
from semrules._rules.vocabulary.instructions import MERGE, ORDER, PRECEDENCE, VALIDATION, ValidationAction
from semrules._rules.vocabulary.motion import WARMTH
from semrules._rules.vocabulary.quantities import PREVIOUS
from semrules._ruletools.lint.effects import asked_words, drops
from semrules._ruletools.lint.findings import LintFinding, Severity, about, named

_LOST_IN_UNDOING = ("remember", "add_label", "set", "lag", "warmth", "move", "treat_as", "limit", "release")


def unused_findings(compiled: CompiledRules) -> Iterator[LintFinding]:
    words = {row: asked_words(row) for row in compiled.rows.values()}
    for code in compiled.codes.values():
        yield from _pseudo_code(compiled, code) if code.pseudo else _real_code(compiled, code, words)
    yield from _idle_places(compiled)
    yield from _idle_tables(compiled)
    yield from _parameters(compiled)
    yield from _outputs(compiled)
    yield from _inputs(compiled)
    yield from _unit_data(compiled)
    yield from _memory(compiled)
    yield from _idle_actions(compiled)
    yield from _warmths(compiled)
    asked = {word for row in words if "labels" in row.names for word in words[row]}
    for row in compiled.rows.values():
        if (label := _label_given(row)) and label not in asked:
            message = f"no row asks about the label {label!r}"
            hint = f"Use it, as in `match: {{labels: {label}}}`, or remove it."
            yield about(row, _severity(compiled, row.definition), "unused-mark", message, hint)


def _label_given(row: AnyRow) -> str | None:
    match row.action:
        case ValidationAction(add_label=label) | AcceptanceSteps(closing_label=label) | Creation(closing_label=label):
            return label
    return None


def _severity(compiled: CompiledRules, entry: Definition) -> Severity:
    """Leaving an inherited thing idle is how a proposal switches it off. Declaring an idle one is a slip."""
    return "fault" if entry.origin == compiled.text.name else "warning"


def _unused(compiled: CompiledRules, entry: Definition, check: str, message: str, hint: str) -> LintFinding:
    """A proposal cannot remove a declaration that it inherits, so that gets only a note, in its own ruleset.yaml."""
    if entry.origin == compiled.text.name:
        return LintFinding("fault", check, entry.fault(message, hint))
    hint = f"It is inherited from {entry.origin}, and now has no effect. If that is meant, nothing needs to change."
    return LintFinding("note", check, Fault(file=compiled.text.file, message=message, hint=hint))


def _applied(compiled: CompiledRules, kind: Kind[FactsT, ActionT]) -> list[Row[FactsT, ActionT]]:
    tables = [compiled.table_named(step.action.apply, kind) for step in compiled.table(ORDER).rows]
    return [row for table in tables if table for row in table.rows]


def _real_code(
    compiled: CompiledRules, code: InstructionCode, words: Mapping[AnyRow, set[object]]
) -> Iterator[LintFinding]:
    def names_it(row: AnyRow) -> bool:
        return bool(code.codes & (row.codes if row.codes is not None else words[row]))

    declared, acceptances = compiled.rows[code.rule], compiled.table(ACCEPTANCES)
    checks = list(filter(names_it, _applied(compiled, VALIDATION)))
    merges = any(code.codes.intersection(row.action.pair) for row in _applied(compiled, MERGE))
    dropped = any(row.test is None and not row.action.look_back and drops(row) for row in checks)
    if not (checks or merges or any(map(names_it, acceptances.rows))):
        hint = "Add rows that give it a target and an acceptance, or one that ignores it."
        yield about(declared, "fault", "unhandled-code", f"no row handles the code {code.name}", hint)
        return
    releases = any(row.action.release for row in checks)
    if acceptances.rows and not (dropped or releases or acceptances.rows_for(code.codes)):
        hint = f"Add a row with `match: {{code: {code.name}}}` to the table {acceptances.name!r}."
        yield about(declared, "fault", "unhandled-code", f"no row opens an acceptance for {code.name}", hint)
    if not checks:
        message = f"no row gives {code.name} a target or checks it, so the input must always carry one"
        yield about(declared, "warning", "unhandled-code", message, "Add a row for it to a validation table.")
    if not dropped:
        yield from _place(compiled, code, PRECEDENCE)


def _pseudo_code(compiled: CompiledRules, code: InstructionCode) -> Iterator[LintFinding]:
    declared = compiled.rows[code.rule]
    if any(row.action.create == code.name for row in compiled.table(PSEUDO).rows):
        yield from _place(compiled, code, PSEUDO_ORDER)
    else:
        message = f"no row creates the pseudo instruction {code.name}"
        hint = f"Add a row with `create: {code.name}` to a table of kind pseudo, or remove the code."
        yield about(declared, _severity(compiled, declared.definition), "unhandled-code", message, hint)


def _place(compiled: CompiledRules, code: InstructionCode, kind: Kind[NoFacts, Place]) -> Iterator[LintFinding]:
    table = compiled.table(kind)
    if table.rows and not any(row.action.code in (ANY, *code.codes) for row in table.rows):
        message = f"{code.name} has no place in the table {table.name!r}, so it comes last"
        yield about(
            compiled.rows[code.rule], "warning", "unplaced-code", message, f"Add a row with `code: {code.name}`."
        )


def _idle_places(compiled: CompiledRules) -> Iterator[LintFinding]:
    for kind, pseudo in ((PRECEDENCE, False), (PSEUDO_ORDER, True)):
        rows = compiled.table(kind).rows
        placed = {row.action.code for row in rows}
        used = {
            code.name if code.name in placed else code.code for code in compiled.codes.values() if code.pseudo == pseudo
        }
        for row in rows:
            if row.action.code not in (ANY, *used) and not unreachable_reason(row.definition):
                message = f"{row.ref} can never apply: no {'pseudo' if pseudo else 'real'} instruction takes this place"
                yield about(row, "fault", "unreachable", message, "Name another code, or remove the row.")


def _idle_tables(compiled: CompiledRules) -> Iterator[LintFinding]:
    applied = {step.action.apply for step in compiled.table(ORDER).rows}
    for table in compiled.tables.values():
        if table.rows and table.kind in (VALIDATION.name, *GROUP_KINDS) and table.name not in applied:
            row = min(table.rows, key=lambda row: compiled.text.lineage.index(row.definition.origin))
            hint = f"Add a row with `apply: {table.name}` to the order, if it is meant to be."
            yield about(
                row, _severity(compiled, row.definition), "unused-table", f"{table.name!r} is never applied", hint
            )


def _idle_actions(compiled: CompiledRules) -> Iterator[LintFinding]:
    setters = [row for row in compiled.rows_of(VALIDATION) if row.action.limit]
    limits = {
        name
        for code in compiled.codes.values()
        for name in code.codes
        if any(row.is_about(code.codes) for row in setters)
    }
    for table in compiled.tables_of(VALIDATION):
        for row in table.rows:
            severity = _severity(compiled, row.definition)
            if never_set := [name for name in row.action.release or () if name not in limits]:
                message = f"{row.ref} releases {' and '.join(never_set)}, which no row makes a limit"
                yield about(row, severity, "idle-action", message, "Name the limit that it lifts, or add `limit`.")
            if row.action.cancel_earlier and (lost := [key for key in row.keys if key in _LOST_IN_UNDOING]):
                message = f"{row.ref} has {' and '.join(lost)}, which will not last, since `cancel_earlier` goes back"
                hint = "Act in a later row, when it is checked again, or on an instruction that `follow_with` issues."
                yield about(row, "warning", "idle-action", message, hint)
            if table.every_match and not row.definition.data["then"]:
                message = f"{row.ref} does nothing: it has no action, and the rows after it still apply"
                yield about(
                    row, severity, "idle-action", message, "Give it one, or narrow the rows that it is to stop."
                )


def _warmths(compiled: CompiledRules) -> Iterator[LintFinding]:
    asked = {word for row in compiled.rows.values() if "warmth" in row.names for word in asked_words(row)}
    for row in compiled.table(WARMTH).rows:
        if asked and row.action.warmth not in asked:
            message = f"no row asks about the warmth {row.action.warmth!r}, so it has no loading rates of its own"
            yield about(row, "warning", "unused-warmth", message, "Correct it, or add a trajectories row for it.")


def _outputs(compiled: CompiledRules) -> Iterator[LintFinding]:
    filled = {*facts_shown(compiled), *(step.name for step in working_order(compiled))}
    used = {name.removeprefix(PREVIOUS) for step in working_order(compiled) for name in step.uses}
    used |= {total.of for total in totals_of(compiled).values()}
    for name, entry in compiled.text.outputs.items():
        if name not in filled:
            message = f"no row sets the output {name!r}, so it is always empty"
            yield _unused(compiled, entry, "unused-output", message, "Set it, or remove it.")
        elif name not in used and not entry.data.get("in_results", True):
            message = f"no row uses the output {name!r}, and it has no column"
            yield _unused(compiled, entry, "unused-output", message, "Use it, or remove it.")
    for name, entry in compiled.text.totals.items():
        if name not in used and name not in filled:
            yield _unused(compiled, entry, "unused-total", f"no row uses the total {name!r}", "Use it, or remove it.")


def _parameters(compiled: CompiledRules) -> Iterator[LintFinding]:
    used = {*CLOCK_PARAMETERS, *(name for row in compiled.rows.values() for name in row.names)}
    for name, entry in compiled.text.parameters.items():
        if name not in used:
            near = suggest(name, used & compiled.text.parameters.keys())
            hint = near if near.endswith("?") else "Use it in a row, or remove it."
            yield _unused(compiled, entry, "unused-parameter", f"no row uses the parameter {name!r}", hint)


def _data_read(compiled: CompiledRules) -> set[str]:
    rows = compiled.rows.values()
    used = {name.removeprefix("unit.") for row in rows for name in row.names}
    used |= {total.by for total in totals_of(compiled).values() if total.by}
    return used | {name for row in rows if isinstance(row.action, DataRule) for name in row.action.columns}


def _unit_data(compiled: CompiledRules) -> Iterator[LintFinding]:
    used = _data_read(compiled)
    for name, entry in compiled.text.unit_data.items():
        if name not in used:
            hint = f"Use it as `unit.{name}`, or remove it."
            yield _unused(compiled, entry, "unused-unit-data", f"no row uses the unit data {name!r}", hint)


def _memory(compiled: CompiledRules) -> Iterator[LintFinding]:
    remembered = {name for row in compiled.rows_of(VALIDATION) for name in row.action.remember}
    for name, entry in compiled.text.memory.items():
        if name not in remembered:
            message = f"no row remembers {name!r}, so it is never given"
            hint = f"Set it with `remember: {{{name}: ...}}` in a validation table, or remove it."
            readers = [row for row in compiled.rows.values() if f"memory.{name}" in row.names]
            if readers and entry.origin != compiled.text.name:
                hint = f"Remember it in some row, or change {named(readers)}."
                yield LintFinding(
                    "warning", "unused-memory", Fault(file=compiled.text.file, message=message, hint=hint)
                )
            else:
                yield _unused(compiled, entry, "unused-memory", message, hint)


def _inputs(compiled: CompiledRules) -> Iterator[LintFinding]:
    used = _data_read(compiled)
    used |= {one.shared_by for one in compiled.inputs.values() if one.shared_by}
    used |= facts_shown(compiled).keys()
    for name, entry in compiled.text.inputs.items():
        if name not in used:
            hint = "Use it in a row, or remove it."
            yield _unused(compiled, entry, "unused-input", f"no row uses the input {name!r}", hint)
