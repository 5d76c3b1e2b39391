"""The faults and warnings about files that overlap."""

from collections import Counter
from collections.abc import Container, Iterator

from semrules._errors import Fault, FaultyRow
from semrules._formatting import counted
from semrules._input.overlap import Clash, OverlapTally

_SETTLE = "If one file revises the other, put D+1 in the earlier one's name and D+4 in the later one's, or remove one."


def _shares_rows(tally: OverlapTally, table: str, one: str, other: str) -> bool:
    return tally.counts["copy", table, one, other] > 0


def _is_fault(tally: OverlapTally, table: str, one: str, other: str) -> bool:
    # Two instructions can differ in nothing but their level. Files with no row in common may just divide them.
    return table != "instructions" or _shares_rows(tally, table, one, other)


def overlap_faults(tally: OverlapTally, listed: Container[str]) -> Iterator[Fault]:
    """`listed` are the ids in the units table. Other units are skipped, so their rows may disagree."""
    for (table, one, other, unit), clash in sorted(tally.clashes.items()):
        if unit in listed and _is_fault(tally, table, one, other):
            rival = f"{one}:{clash.other_line} gives {clash.other_value}"
            message = f"{rival} for the same row, and nothing shows which file prevails"
            yield Fault(
                file=other,
                line=clash.line,
                column=clash.column,
                value=clash.value,
                message=message,
                hint=_SETTLE,
                unit_id=unit,
                row=FaultyRow(table, {}, frozenset({clash.column})),
            )


def _total(tally: OverlapTally, what: str) -> int:
    return sum(count for key, count in tally.counts.items() if key[0] == what)


def overlap_warnings(tally: OverlapTally) -> Iterator[str]:
    copies: Counter[str] = Counter()
    for (what, table, _, _), count in tally.counts.items():
        if what == "copy":
            copies[table] += count
    for table, count in sorted(copies.items()):
        yield f"Files of the {table} table overlap. Each row counts once (copies left out: {count:,})."
    if count := _total(tally, "revised hourly"):
        yield f"The daily reports change or withdraw {counted(count, 'row')} of the hourly ones, and were used."
    if count := _total(tally, "repeated"):
        yield (
            f"Several of SEMO's meter reports give one period. The last is used, by time of publication, then page, "
            f"then name, in place of {counted(count, 'meter reading')} before it."
        )
    for table, one, other in sorted({(table, one, other) for _, table, one, other in tally.counts}):
        replaced, added, uncovered, lone = (
            tally.counts[what, table, one, other] for what in ("replaced", "added", "uncovered", "lone")
        )
        if replaced or added:
            yield (
                f"{one} (D+1) and {other} (D+4) disagree, and D+4 was used. "
                f"Rows only in D+1, left out: {replaced:,}. Rows only in D+4: {added:,}."
            )
        if uncovered:
            rows = counted(uncovered, "row")
            yield f"{one} (D+1) was used for {rows} whose unit or time {other} (D+4) does not cover."
        if lone and _shares_rows(tally, table, one, other):
            rows = counted(lone, "row")
            yield f"{one} and {other} overlap but differ in {rows}, and the rows of both were used. {_SETTLE}"
    firsts: dict[tuple[str, str, str], Clash] = {}
    for (table, one, other, _), clash in sorted(tally.clashes.items()):
        firsts.setdefault((table, one, other), clash)
    for (table, one, other), clash in sorted(firsts.items()):
        if not _is_fault(tally, table, one, other):
            yield (
                f"{one}:{clash.other_line} and {other}:{clash.line} give one unit the same instruction "
                f"at the same time with different {clash.column}, and both were used. {_SETTLE}"
            )
