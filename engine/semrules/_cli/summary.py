"""The summary of a run, for a person to read."""

from collections import Counter
from collections.abc import Iterator

from rich import box
from rich.table import Table

from semrules._cli.terminal import console
from semrules._formatting import counted, printable, time_text
from semrules._run.notices import left_out_lines
from semrules._run.output.tally import Tally, Totals
from semrules._run.run import Run

_SMALL_FLEET = 20
_SHOWN_OF_A_LARGE_FLEET = 10
_CAUSES_SHOWN = 3


def print_summary(run: Run, tally: Tally, last_line: str) -> None:
    screen = console()
    window = f"{time_text(run.start)} to {time_text(run.end)}"
    screen.print(f"{window}, in {run.period}-minute periods", style="bold", soft_wrap=True)
    names = ", then ".join(rules.name for _, rules in run.calendar)
    screen.print(printable(f"Rules: {names}. {counted(len(tally.units), 'unit')} profiled."), soft_wrap=True)
    if tally.units:
        screen.print()
        screen.print(_units_table(tally))
    screen.print()
    for line in (*left_out_lines(run.left_out), *_findings(tally), last_line):
        screen.print(printable(line), soft_wrap=True)


def _units_table(tally: Tally) -> Table:
    names, total = sorted(tally.units), tally.total()
    hidden = len(names) - _SHOWN_OF_A_LARGE_FLEET if len(names) > _SMALL_FLEET else 0
    if hidden:
        names = sorted(names, key=lambda name: _moved(tally.units[name]), reverse=True)[:_SHOWN_OF_A_LARGE_FLEET]
    headings = ["Dispatch MWh"]
    if "acceptances" in tally.tables:
        headings += ["Offers MWh", "Bids MWh"]
    if total.empty_periods:
        headings.append("Empty periods")
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    table.add_column("Unit", overflow="fold")
    for heading in headings:
        table.add_column(heading, justify="right", overflow="fold")
    for name in names:
        table.add_row(printable(name), *_figures(tally.units[name], headings))
    if hidden:
        table.add_row(f"... {hidden:,} more")
    if len(names) > 1:
        table.add_row("All units", *_figures(total, headings), style="bold")
    return table


def _moved(unit: Totals) -> tuple[float, float]:
    return (unit.offer_mwh or 0.0) - (unit.bid_mwh or 0.0), abs(unit.quantity_mwh or 0.0)


def _figures(totals: Totals, headings: list[str]) -> list[str]:
    sums = {"Dispatch MWh": totals.quantity_mwh, "Offers MWh": totals.offer_mwh, "Bids MWh": totals.bid_mwh}
    texts = {heading: "-" if mwh is None else f"{mwh:z,.3f}" for heading, mwh in sums.items()}
    texts["Empty periods"] = f"{totals.empty_periods:,}"
    return [texts[heading] for heading in headings]


def _findings(tally: Tally) -> Iterator[str]:
    if "decisions" in tally.tables:
        yield f"Instructions: {_breakdown(tally.outcomes)}"
    if tally.pseudo_outcomes:
        yield f"Pseudo instructions: {_breakdown(tally.pseudo_outcomes)}"
    yield f"Empty periods: {_breakdown(tally.empty_notes)}" + (", left out of the sums" if tally.empty_notes else "")
    if "acceptances" in tally.tables and (unknown := tally.total().unknown_volumes):
        yield f"Acceptance rows of unknown volume: {unknown:,}, left out of the sums"
    if "imbalances" in tally.tables:
        yield from _imbalances(tally)


def _imbalances(tally: Tally) -> Iterator[str]:
    largest, causes = tally.largest_imbalance, tally.imbalance_causes
    check = "Internal check that FPN + accepted volumes = Dispatch Quantity"
    if largest is None:
        yield f"{check}: no difference found"
        return
    yield f"{check}: a difference in {counted(causes.total(), 'period')}"
    yield f"  largest: {largest.difference_mwh:z,.3f} MWh, {largest.unit_id} at {time_text(largest.period_start)}"
    for cause, count in _commonest(causes)[:_CAUSES_SHOWN]:
        yield f"  {counted(count, 'period')}: {cause}"
    if len(causes) > _CAUSES_SHOWN:
        yield f"  and {counted(len(causes) - _CAUSES_SHOWN, 'other cause')}"


def _breakdown(counts: Counter[str]) -> str:
    if not counts:
        return "none"
    return f"{counts.total():,} ({', '.join(f'{count:,} {name}' for name, count in _commonest(counts))})"


def _commonest(counts: Counter[str]) -> list[tuple[str, int]]:
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))
