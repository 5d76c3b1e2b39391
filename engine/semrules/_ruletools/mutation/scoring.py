"""Try each chosen mutant of a rule set, and gather the verdicts."""

from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from semrules._errors import Fault, InputError, suggest
from semrules._formatting import printable
from semrules._rules.loading import RuleSet
from semrules._ruletools.mutation import explanations
from semrules._ruletools.mutation.mutants import mutants_of, restorations
from semrules._ruletools.mutation.records import PARAMETERS, MutationOptions, MutationReport
from semrules._ruletools.mutation.running import MutantRunner
from semrules._ruletools.scenarios import Case, out_of_reach, why_skipped
from semrules._run.tasks import shown_progress


def run_mutation(
    rules: RuleSet,
    cases: Sequence[Case],
    paths: Sequence[Path],
    options: MutationOptions,
    *,
    only: Collection[str] | None = None,
    base: RuleSet | None = None,
) -> MutationReport:
    """Mutate `rules`, compiled with no probe, against `cases`, as `select` gives them.

    `paths` are those given to `load_suite`, beside which survivors.yaml is looked for. For --changed-since, `only`
    has the rows to mutate as `table/id`, and the parameters as `parameters/name`. Each row of `base` that
    `rules` lacks is restored in turn. Raises InputError.
    """
    restored = list(restorations(base._compiled.text, rules._compiled.text)) if base else []
    known = [*rules._compiled.tables, *(mutant.table for mutant in restored), PARAMETERS]
    if unknown := [name for name in options.tables if name not in known]:
        raise InputError(Fault(message=f"unknown table {name!r}", hint=suggest(name, known)) for name in unknown)
    explained = explanations.read_explanations(explanations.files_beside(paths), rules._compiled.text.lineage)
    wanted = set(options.tables or known).difference(out_of_reach(rules, cases))
    cases = [case for case in cases if not why_skipped(case)]
    if only is not None:
        wanted &= _tables_in(only)
    needless = set(known) - wanted - _tables_in(one.mutant for one in explained)
    mutants = {mutant.id: mutant for mutant in (*mutants_of(rules._compiled, without=needless), *restored)}
    bench, verdicts = MutantRunner(rules, cases), []
    chosen = [
        mutant
        for mutant in mutants.values()
        if mutant.table in wanted and (only is None or any(ref in only for ref in mutant.rules))
    ]
    with shown_progress.get()(f"Mutating {printable(rules.name)}", len(chosen)) as advance:
        for mutant in chosen:
            verdicts.append(bench.judge(mutant))
            advance()
    return MutationReport(
        options=options,
        rules_name=rules.name,
        rules_hash=rules.hash,
        scenarios=len(cases),
        failing=tuple(case.id for case in bench.failing),
        verdicts=tuple(verdicts),
        reasons=explanations.reasons(explained, mutants),
        stale=tuple(explanations.stale(explained, verdicts, mutants)),
    )


def _tables_in(ids: Iterable[str]) -> set[str]:
    """The ids are of rows or of mutants."""
    return {id.partition("/")[0] for id in ids}
