"""The input that one version of a diff could not use, and the sentences that say so."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from semrules._formatting import counted, some
from semrules._records import Unit
from semrules._rules.ruleset import CompiledRules
from semrules._ruletools.diff.usage import Usage
from semrules._run.intake import ONLY_IN_OTHER_VERSION
from semrules._run.job import Job
from semrules._run.packing import PackedRows


def unit_rows(job: Job[Any]) -> Sequence[Unit]:
    return job.rows.table("units") if isinstance(job.rows, PackedRows) else job.rows["units"]


def unknown_types(job: Job[Any], rules: CompiledRules) -> set[str]:
    """The types that the job's rows give the unit, and that these rules lack."""
    return {row.unit_type for row in unit_rows(job) if row.unit_type} - rules.unit_types.keys()


def set_aside_notes(side: str, usage: Mapping[str, Usage]) -> Iterator[str]:
    """`side` is "old" or "new", and `usage` is by unit."""
    codes, instructed = Counter[str](), set[str]()
    for unit_id, own in usage.items():
        for seen, count in own.instructions.items():
            if seen.outcome == ONLY_IN_OTHER_VERSION:
                codes[seen.name] += count
                instructed.add(unit_id)
    if codes:
        yield (
            f"The {side} version has no code {' or '.join(sorted(codes))}, so it sets aside "
            f"{counted(codes.total(), 'instruction')} to {some(sorted(instructed))}."
        )
    for name in sorted({name for own in usage.values() for name in own.unknown_types}):
        units = some(sorted(unit_id for unit_id, own in usage.items() if name in own.unknown_types))
        yield f"The {side} version has no unit type {name}, so it sets aside {units}, and the totals leave that out."
    for currency in sorted({name for own in usage.values() for name in own.unconverted}):
        units = some(sorted(unit_id for unit_id, own in usage.items() if currency in own.unconverted))
        yield f"The {side} version does not turn {currency} into euro, so the money of {units} is left out."
