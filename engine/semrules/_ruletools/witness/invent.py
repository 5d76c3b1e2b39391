"""Make up cases, and vary those that came close."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from random import Random
from typing import Any

from attrs import evolve

from semrules._records import Value
from semrules._ruletools.witness.case import NOON, Columns, Steps, TrialCase, TrialInstruction, samples
from semrules._ruletools.witness.hints import Hints
from semrules._ruletools.witness.trials import Trial, TrialRunner
from semrules._time import HOUR

_HOURS = 3
_GAPS = (5, 10, 10, 20, 20, 30, 40, 60)
_SMALL = (1, 2, 5, 10, 20)


class CaseGenerator:
    """Makes random cases that are likely to show one change."""

    def __init__(self, hints: Hints, runner: TrialRunner, random: Random, period: int) -> None:
        self.hints, self.runner, self.random, self.period = hints, runner, random, period
        self._samples = samples()

    def _maybe(self, chance: float, *cues: str) -> bool:
        """More likely where the change names one of the cues."""
        return self.random.random() < (max(chance, 0.6) if self.hints.words.intersection(cues) else chance)

    def next(self) -> TrialCase:
        near, prepared = self.runner.near(self.hints.rows), self.runner.near(self.hints.enablers)
        both = [t for t in near + prepared if t.touches(self.hints.rows) and t.touches(self.hints.enablers)]
        near = self.random.choice([trials for trials in (near, prepared, both, both) if trials] or [near])
        pool = near if near and self._maybe(0.85) else self.runner.witnesses
        if not pool or self._maybe(0.3 if near else 0.6) or self.hints.whole_day or self.hints.trading_day_hours:
            return self._fresh()
        parent = self.random.choice(pool)
        case = evolve(parent.case, orders=tuple(o for o in parent.case.orders if o.name in self.hints.codes))
        for _ in range(self.random.choice((1, 1, 2, 3))):
            case = self._varied(case, parent)
        return case

    def _near_a_named_number(self) -> float:
        """At one of the change's numbers, to either side of it, or between two of them."""
        one, other = self.random.choice(self.hints.numbers), self.random.choice(self.hints.numbers)
        return self.random.choice((one, one - 1, one + 1, (one + other) / 2))

    def _level(self) -> float:
        level = self.random.choice(self._samples.levels)
        if self.hints.numbers and self._maybe(0.3):
            number = self._near_a_named_number()
            return round(self.random.choice((number, level + number, abs(level - number), level * number)), 2)
        return level + self.random.choice((1, 2, 7)) if self._maybe(0.08) else level

    def _gap(self) -> float:
        if self._maybe(0.5 if self.hints.together else 0.1):
            return 0
        if self.hints.numbers and self._maybe(0.4):
            gap = abs(self._near_a_named_number())
            return round(gap * HOUR if gap < _HOURS and self._maybe(0.3) else min(gap, 8 * HOUR))
        if self._maybe(0.06, "time_resolution"):
            return self.random.choice((0.5, 0.5, 2.5))  # seconds can part two instructions that then fall together
        return self.random.choice(_GAPS)

    def _time(self, case: TrialCase, moments: Sequence[float] = ()) -> float:
        if (inside := [at for at in moments if case.start <= at < case.span[1]]) and self._maybe(0.7):
            return self.random.choice(inside) + self.random.choice((0, 0, 0, 0, -5, -1, 0.5, 1, 5))
        if case.orders and self._maybe(0.5):
            return self.random.choice(case.orders).at + self._gap()
        return case.start + self.random.randrange(0, 2 * HOUR, self.random.choice((10, self.period)))

    def _value(self, base: str) -> Value:
        if base == "flag":
            return self._maybe(0.5)
        if base == "text":
            return self.random.choice((*self.hints.texts, "other"))
        return self._level() if self._maybe(0.6) else self.random.choice(_SMALL)

    def _unit_type(self) -> str:
        hints, chance = self.hints, self.runner.chance
        if hints.named_types and self._maybe(0.5):
            return self.random.choice(hints.named_types)
        codes = hints.named_codes or hints.codes
        weights = [0.002 + (sum(chance(t, code) for code in codes) / max(len(codes), 1)) ** 2 for t in hints.unit_types]
        weights[0] *= 3  # the plainest kind of unit tends to be listed first
        return self.random.choices(hints.unit_types, weights)[0]

    def _columns(self) -> Columns:
        columns = dict(self._samples.always)
        for group in self._samples.sometimes:
            if self._maybe(0.04, *group, *(f"{name.rpartition('_')[0]}_N" for name in group)):
                columns |= group
        columns |= {name: self._value(base) for name, base in self.hints.own_columns.items() if self._maybe(0.9)}
        columns |= {name: self._maybe(0.5) for name in self.hints.flags if self._maybe(0.12, name)}
        for name, base in self.hints.named_columns.items():
            if self._maybe(0.15 if name in columns else 0.6):
                # A column that has a usual value stays near it, since nothing here says whether it is MW or hours.
                usual = columns.get(name) if base == "number" and self._maybe(0.8) else None
                columns[name] = float(usual) * self.random.choice((0, 0.5, 2, 3)) if usual else self._value(base)
            elif self._maybe(0.05):
                columns.pop(name, None)
        return tuple(columns.items())

    def _order(self, unit_type: str, at: float) -> TrialInstruction:
        codes = self.hints.named_codes if self.hints.named_codes and self._maybe(0.55) else self.hints.codes
        early = self._maybe(0.2 if self.hints.together else 0.02, "issue_time", "notice")
        lasting = self._maybe(0.2 if "effective_until" in self.hints.words else 0.01)
        return TrialInstruction(
            at,
            self.random.choices(codes, [0.02 + self.runner.chance(unit_type, code) for code in codes])[0],
            None if self._maybe(0.05) else self._level() * (-1 if self._maybe(0.02) else 1),
            notice=self.random.choice((5, 10)) if early else None,
            lasts=self.random.choice(_GAPS) if lasting else None,
            up_rate=self.random.choice(_SMALL) if self._maybe(0.02, "dispatch_ramp_up_rate") else None,
            down_rate=self.random.choice(_SMALL) if self._maybe(0.02, "dispatch_ramp_down_rate") else None,
        )

    def _steps(self, case: TrialCase, first: float, moments: Sequence[float] = ()) -> Steps:
        times = sorted({self._time(case, moments) for _ in range(self.random.choice((0, 0, 1, 1, 2)))})
        return ((case.start, first), *((at, abs(self._level())) for at in times if at > case.start))

    def _fpn(self, case: TrialCase, moments: Sequence[float] = ()) -> Steps:
        return () if self._maybe(0.04) else self._steps(case, 0 if self._maybe(0.45) else abs(self._level()), moments)

    def _availability(self, case: TrialCase, moments: Sequence[float] = ()) -> Steps:
        if self._maybe(0.25, "availability"):
            return self._steps(case, abs(self._level()), moments)
        return ((case.start, max(self._samples.levels)),)

    def _offers(self, case: TrialCase, moments: Sequence[float] = ()) -> tuple[float, ...]:
        later = [self._time(case, moments)] if moments or self._maybe(0.3, "new_offers") else []
        return tuple(sorted({case.start, *later}))

    def _price_shift(self) -> float:
        """What brings one of the sample's prices near zero, or near a number that the change names, of either sign."""
        if not self.hints.reads_prices or self._maybe(0.3):
            return 0
        _, *prices = self.random.choice(self._samples.offers)
        near = self._near_a_named_number() if self.hints.numbers and self._maybe(0.6) else self.random.choice(_SMALL)
        return near * self.random.choice((1, -1)) - self.random.choice(prices)

    def _frequency(self) -> tuple[float, float] | None:
        is_read = self.hints.words & {"nominal_frequency", "average_frequency"}
        return self.random.choice(self._samples.frequencies) if is_read else None

    def _fresh(self) -> TrialCase:
        hours = self.hints.trading_day_hours
        start = (self.random.choice(hours) - 1) * HOUR if hours else NOON
        case = TrialCase(self._unit_type(), self._columns(), start=start, hours=_HOURS, whole_day=self.hints.whole_day)
        at: float = start + self.random.choice((0, 10, 10, 20, 30))
        if self._maybe(0.08, "before_window", "last_target", "instructed", "time_off"):
            at -= self.random.choice((1, 2, 6)) * HOUR
        orders = []
        pair = self.random.choice(self.hints.pairs) if self.hints.pairs and self._maybe(0.7) else ()
        count = self.random.choice((0, 0, 1) if pair else (1, 2, 2, 3, 3, 4)) if self.hints.codes else 0
        for name in (*[None] * count, *pair):
            order = self._order(case.unit_type, at)
            orders.append(evolve(order, name=name or order.name))
            at = max(at + self._gap(), start if self._maybe(0.8) else at)
        case = _with_orders(case, orders)
        faster = tuple((name, value * 2) for name, value in case.columns if "rate" in name.split("_"))
        off_for = self.random.choice((0.5, 2, 6)) * HOUR
        minimums = ("outturn_minimum_stable_generation", "outturn_minimum_output")
        return evolve(
            case,
            fpn=self._fpn(case),
            availability=self._availability(case),
            offers=self._offers(case),
            price_shift=self._price_shift(),
            frequency=self._frequency(),
            secondary=abs(self._level()) if self._maybe(0.02, "rating_flag", "secondary_availability") else None,
            outturn_minimum=abs(self._level()) if self._maybe(0, *minimums) else None,
            last_status_change=start - off_for if self._maybe(0.1, "time_off", "warmth", "at_zero_since") else None,
            meter=self._level(),
            trade=self._level() * self.random.choice((1, -1)),
            next_day=faster if hours else (),
        )

    def _varied(self, case: TrialCase, parent: Trial) -> TrialCase:
        orders, moments = list(case.orders), parent.moments
        others: list[Callable[[], dict[str, Any]]] = [
            lambda: {"fpn": self._fpn(case, moments)},
            lambda: {"availability": self._availability(case, moments)},
            lambda: {"offers": self._offers(case, moments), "price_shift": self._price_shift()},
            lambda: {"columns": self._columns(), "frequency": self._frequency()},
            lambda: {"columns": tuple((dict(case.columns) | dict(self._columns())).items())},
            lambda: {"unit_type": self._unit_type()},
        ]
        if not self.hints.codes or self._maybe(0.35):
            return evolve(case, **self.random.choice(others)())
        if not orders or (len(orders) < 6 and self._maybe(0.45)):
            return _with_orders(case, [*orders, self._order(case.unit_type, self._time(case, moments))])
        order = orders.pop(self.random.randrange(len(orders)))
        # Shifting every instruction at once can bring an arrival onto a period boundary.
        shift = -self.random.choice(moments) % self.period if moments else 0
        options = (
            [*orders, evolve(order, at=self._time(case, moments))],
            [*orders, evolve(order, target=self._level())],
            [*orders, self._order(case.unit_type, order.at)],
            [evolve(one, at=one.at + shift) for one in case.orders],
            orders,
        )
        return _with_orders(case, self.random.choice(options))


def _with_orders(case: TrialCase, orders: Sequence[TrialInstruction]) -> TrialCase:
    last = max((order.at for order in orders), default=case.start)
    hours = min(max(_HOURS, int(last - case.start) // HOUR + 2), 4 * _HOURS)
    return evolve(case, orders=tuple(sorted(orders, key=attrgetter("at"))), hours=hours)
