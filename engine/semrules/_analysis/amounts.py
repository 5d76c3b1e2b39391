"""Quantities, volumes and money for a unit and period. None is an unknown figure, and never counts as zero."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from attrs import define, field

from semrules._results import Acceptance
from semrules._rules.outputs import Output


class Amounts(NamedTuple):
    """The measures that are compared, for one unit and period."""

    quantity_mwh: float | None = None
    offer_mwh: float | None = None
    bid_mwh: float | None = None
    money: float | None = None


MEASURES = Amounts._fields
# Results are rounded row by row, so sums over other periods or bands can differ by less than this.
TOLERANCES = (0.0001, 0.0001, 0.0001, 0.005)


def total(values: Iterable[float | None]) -> float | None:
    result = 0.0
    for value in values:
        if value is None:
            return None
        result += value
    return round(result, 6)


def worth(mwh: float | None, price: float | None) -> float | None:
    if not mwh:
        return mwh
    return None if price is None else mwh * price


def amounts_of(quantity: float | None, accepted: Iterable[Acceptance] | None) -> Amounts:
    """`accepted` is None where the version works out no acceptances for the unit."""
    if accepted is None:
        return Amounts(quantity)
    rows = list(accepted)
    money = (worth(*side) for row in rows for side in ((row.offer_mwh, row.offer_price), (row.bid_mwh, row.bid_price)))
    return Amounts(quantity, total(row.offer_mwh for row in rows), total(row.bid_mwh for row in rows), total(money))


def change(old: Amounts, new: Amounts) -> Amounts:
    return Amounts(*(None if a is None or b is None else round(b - a, 6) for a, b in zip(old, new, strict=True)))


def differ(old: Amounts, new: Amounts) -> bool:
    """A figure that only one version can give is a difference too."""
    return old != new and any(
        a is not b if a is None or b is None else abs(b - a) >= tolerance
        for a, b, tolerance in zip(old, new, TOLERANCES, strict=True)
    )


def size(delta: Amounts) -> tuple[float, float]:
    """For ranking: the largest known change in MWh, then the change in money."""
    energies = delta.quantity_mwh, delta.offer_mwh, delta.bid_mwh
    return max((abs(mwh) for mwh in energies if mwh is not None), default=0), abs(delta.money or 0)


@define
class Sum:
    """One measure, over the periods for which both versions give it."""

    old: float = 0
    new: float = 0
    gross: float = 0  # rises and falls, both counted as positive
    compared: int = 0
    left_out: int = 0


class ComparedOutput(NamedTuple):
    """A column, and which of the versions have it."""

    output: Output
    in_old: bool
    in_new: bool


@define
class OutputTotal:
    """One output, over the periods in which no version that has it finds it unknown. Only amounts are added up."""

    old: float | None = None
    new: float | None = None
    differing: int = 0
    left_out: int = 0

    @property
    def change(self) -> float | None:
        return None if self.old is None or self.new is None else round(self.new - self.old, 6)

    def include(self, other: "OutputTotal") -> None:
        self.old = self.old if other.old is None else total([self.old or 0, other.old])
        self.new = self.new if other.new is None else total([self.new or 0, other.new])
        self.differing += other.differing
        self.left_out += other.left_out


OutputTotals = Mapping[ComparedOutput, OutputTotal]


@define
class ImpactTotals:
    """The sum of each measure, and how many periods were compared and differ."""

    sums: tuple[Sum, ...] = field(factory=lambda: tuple(Sum() for _ in MEASURES))
    outputs: dict[ComparedOutput, OutputTotal] = field(factory=dict)
    periods: int = 0
    differing: int = 0
    reshared: int = 0  # of the periods that do not differ, those in which volume moved between acceptances

    def add(self, old: Amounts, new: Amounts, differs: bool) -> None:
        self.periods += 1
        self.differing += differs
        for one, a, b in zip(self.sums, old, new, strict=True):
            if a is None or b is None:
                one.left_out += 1
            else:
                one.old, one.new, one.gross = one.old + a, one.new + b, one.gross + abs(b - a)
                one.compared += 1

    def include(self, other: "ImpactTotals") -> None:
        for column, own in other.outputs.items():
            self.outputs.setdefault(column, OutputTotal()).include(own)
        self.periods += other.periods
        self.differing += other.differing
        self.reshared += other.reshared
        for one, more in zip(self.sums, other.sums, strict=True):
            one.old, one.new, one.gross = one.old + more.old, one.new + more.new, one.gross + more.gross
            one.compared, one.left_out = one.compared + more.compared, one.left_out + more.left_out

    @property
    def any_differ(self) -> bool:
        return bool(self.differing) or any(one.differing for one in self.outputs.values())

    @property
    def notable_outputs(self) -> OutputTotals:
        """The further columns, and any standard one that differs."""
        return {column: one for column, one in self.outputs.items() if column.output.is_further or one.differing}

    @property
    def gross(self) -> Amounts:
        return Amounts(*(round(one.gross, 6) for one in self.sums))
