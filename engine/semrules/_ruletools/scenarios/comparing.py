"""Expected against actual, for a run that finished."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from semrules._analysis.reconcile.volumes import PRICE_PLACES
from semrules._formatting import number_text
from semrules._results import Acceptance
from semrules._ruletools.scenarios.notation import HALF_SECOND, time_text
from semrules._ruletools.scenarios.profiles import profile_mismatches
from semrules._ruletools.scenarios.records import WITHOUT_A_RUN, Case, Cell, Claim, Expectation, Mismatch
from semrules._run.result import Result
from semrules._time import minutes
from semrules._warnings import Incomplete

ROUNDING = 5e-7  # of each output number
_OUTSIDE = "not known, being outside the window"


def mismatches(case: Case, result: Result) -> Iterator[Mismatch]:
    for expectation in case.expected:
        if expectation.subject not in WITHOUT_A_RUN:
            yield from _SUBJECTS[expectation.subject](case, expectation, result)


def _shown(value: Any, scale: float = 1) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return number_text(value if scale == 1 else round(value * scale, 4))
    if isinstance(value, tuple):
        return f"[{', '.join(value)}]"
    return "empty" if value is None else str(value)


def _agrees(cell: Cell, actual: Any, case: Case, summed: int = 1) -> bool:
    if isinstance(cell.value, bool) or cell.value is None or actual is None:
        return cell.value is actual
    if isinstance(cell.value, float):
        return bool(abs(actual * cell.scale - cell.value) <= case.tolerance + ROUNDING * summed * cell.scale)
    if cell.column == "rules_include":
        return set(cell.value) <= set(actual)
    if cell.column == "rules_applied":
        return set(cell.value) == set(actual)
    return set(cell.value.split()) == set(actual.split()) if cell.column == "note" else bool(cell.value == actual)


def _actual(row: Any, cell: Cell) -> Any:
    """A scenario may be run on other rules than its own, which lack an output that it names."""
    return getattr(row, "rules_applied" if cell.column == "rules_include" else cell.column, None)


def _differences(case: Case, subject: str, claim: Claim, cells: Sequence[Cell], row: Any) -> Iterator[Mismatch]:
    for cell in cells:
        if not _agrees(cell, actual := _actual(row, cell), case):
            yield _mismatch(subject, claim, cell, _shown(actual, cell.scale))


def _mismatch(subject: str, claim: Claim, cell: Cell, actual: str) -> Mismatch:
    unit = " (MW-min)" if cell.scale != 1 else ""
    return Mismatch(claim.line, f"{subject} {claim.label}: {cell.name}{unit}", _shown(cell.value), actual)


def _near(expected: float | None, actual: Any) -> bool:
    return expected is None or abs(minutes(actual) - expected) <= HALF_SECOND


def _inside(claim: Claim, result: Result) -> bool:
    return minutes(result.start) <= claim.time < minutes(result.end)


def _names(claim: Claim, row: Any) -> bool:
    if claim.combination:
        named = (claim.code, claim.combination) == (row.code.upper(), (row.combination_code or "").upper())
    else:
        named = claim.code in (row.code.upper(), (row.combination_code or "").upper())
    return named and _near(claim.time, row.effective_time)


def _by_period(case: Case, expectation: Expectation, rows: Sequence[Any], result: Result) -> Iterator[Mismatch]:
    by_start, subject = {minutes(row.period_start): row for row in rows}, expectation.subject
    for claim in expectation.items:
        if not claim.rows:
            if claim.time in by_start:
                yield Mismatch(claim.line, f"{subject} {claim.label}", "absent", "a row")
            elif not _inside(claim, result):
                yield Mismatch(claim.line, f"{subject} {claim.label}", "absent", _OUTSIDE)
        elif claim.time in by_start:
            yield from _differences(case, subject, claim, claim.rows[0], by_start[claim.time])
        else:
            yield Mismatch(claim.line, f"{subject} {claim.label}", "a row", "none for a period that starts then")


def _quantities(case: Case, expectation: Expectation, result: Result) -> Iterator[Mismatch]:
    return _by_period(case, expectation, result.dispatch_quantities, result)


def _imbalances(case: Case, expectation: Expectation, result: Result) -> Iterator[Mismatch]:
    yield from _by_period(case, expectation, result.imbalances, result)
    listed = {claim.time for claim in expectation.items}
    for row in result.imbalances:
        if (time := minutes(row.period_start)) not in listed:
            actual = f"difference {_shown(row.difference_mwh, case.energy_scale)}, rule {_shown(row.rule)}"
            yield Mismatch(expectation.line, f"imbalances {time_text(time, case.day)}", "none", actual)


def _total(rows: Sequence[Any], column: str) -> float | None:
    values: list[Any] = [getattr(row, column, None) for row in rows]
    return None if None in values else float(sum(values))


def _acceptances(case: Case, expectation: Expectation, result: Result) -> Iterator[Mismatch]:
    claimed = set()
    for claim in expectation.items:
        rows = [
            row
            for row in result.acceptances
            if _names(claim, row) and _near(claim.period, row.period_start) and claim.band in (None, row.band)
        ]
        claimed.update(rows)
        for cell in claim.rows[0]:
            summed = cell.adds_up or cell.column in ("offer_mwh", "bid_mwh")
            values = [_total(rows, cell.column)] if summed else list(dict.fromkeys(_actual(row, cell) for row in rows))
            if not values or not all(_agrees(cell, value, case, len(rows) if summed else 1) for value in values):
                actual = ", ".join(_shown(value, cell.scale) for value in values) if rows else "no such acceptance"
                yield _mismatch("acceptances", claim, cell, actual)
    others: dict[str, list[Any]] = {}
    for row in result.acceptances:
        if row not in claimed:
            label = f"{time_text(minutes(row.effective_time), case.day)} {row.combination_code or row.code}"
            if any(_names(claim, row) for claim in expectation.items):
                label += f" period={time_text(minutes(row.period_start), case.day)} band={row.band}"
            others.setdefault(label, []).append(row)
    for label, rows in others.items():
        offer, bid = (_shown(_total(rows, column), case.energy_scale) for column in ("offer_mwh", "bid_mwh"))
        yield Mismatch(expectation.line, f"acceptances {label}", "none", f"offer {offer}, bid {bid}")


def _volumes(case: Case, expectation: Expectation, result: Result) -> Iterator[Mismatch]:
    periods = {minutes(row.period_start) for row in result.dispatch_quantities}
    for claim in expectation.items:
        if claim.time not in periods:
            yield Mismatch(claim.line, f"volumes {claim.label}", "a period", "none that starts then")
            continue
        for cell in claim.rows[0]:
            rows = [row for row in result.acceptances if _near(claim.time, row.period_start)]
            if claim.price is not None:
                rows = [row for row in rows if _is_priced_at(row, cell.column, claim.price)]
            if not _agrees(cell, total := _total(rows, cell.column), case, len(rows)):
                yield _mismatch("volumes", claim, cell, _shown(total, cell.scale))


def _is_priced_at(row: Acceptance, column: str, price: float) -> bool:
    own = row.offer_price if column == "offer_mwh" else row.bid_price
    return own is not None and round(own, PRICE_PLACES) == round(price, PRICE_PLACES)


def _decisions(case: Case, expectation: Expectation, result: Result) -> Iterator[Mismatch]:
    for claim in expectation.items:
        rows = [
            row
            for row in result.decisions
            if _names(claim, row)
            and _near(claim.issued, row.issue_time or row.effective_time)
            and (claim.level is None or _agrees(Cell("", "", claim.level), row.target_level, case))
        ]
        if not claim.rows and not _inside(claim, result):
            yield Mismatch(claim.line, f"decisions {claim.label}", "absent", _OUTSIDE)
        elif len(rows) == len(claim.rows) == 1:
            yield from _differences(case, "decisions", claim, claim.rows[0], rows[0])
        elif len(rows) != len(claim.rows) or not _paired(case, claim.rows, rows):
            expected = "; ".join(", ".join(_shown(cell.value) for cell in cells) for cells in claim.rows)
            actual = "; ".join(f"{row.outcome}, {_shown(row.rule)}" for row in rows)
            yield Mismatch(claim.line, f"decisions {claim.label}", expected or "absent", actual or "absent")


def _paired(case: Case, expected: Sequence[Sequence[Cell]], rows: Sequence[Any]) -> bool:
    """Whether each expected decision can have a row of its own, found by moving earlier ones along."""
    holders: dict[int, Sequence[Cell]] = {}

    def place(cells: Sequence[Cell], tried: set[int]) -> bool:
        for index, row in enumerate(rows):
            if index not in tried and all(_agrees(cell, _actual(row, cell), case) for cell in cells):
                tried.add(index)
                if index not in holders or place(holders[index], tried):
                    holders[index] = cells
                    return True
        return False

    return all(place(cells, set()) for cells in expected)


def warning_mismatches(expectation: Expectation, warnings: Sequence[str]) -> Iterator[Mismatch]:
    actual = " | ".join(warnings) or "none"
    # A scenario is about the rules, and gives only the little input that it needs.
    if not expectation.items and not all(isinstance(warning, Incomplete) for warning in warnings):
        yield Mismatch(expectation.line, "warnings", "none", actual)
    for words in expectation.items:
        if not any(words.casefold() in warning.casefold() for warning in warnings):
            yield Mismatch(expectation.line, "warnings", words, actual)


def fault_mismatches(expectation: Expectation) -> Iterator[Mismatch]:
    """For a run that had none."""
    yield Mismatch(expectation.line, "fault", " | ".join(expectation.items), "none")


_SUBJECTS: dict[str, Callable[[Case, Expectation, Result], Iterator[Mismatch]]] = {
    "profile": profile_mismatches,
    "quantities": _quantities,
    "acceptances": _acceptances,
    "volumes": _volumes,
    "decisions": _decisions,
    "imbalances": _imbalances,
    "warnings": lambda _, expectation, result: warning_mismatches(expectation, result.warnings),
    "fault": lambda _, expectation, __: fault_mismatches(expectation),
}
