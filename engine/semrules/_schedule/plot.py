"""One page that plots the price and the stack of price makers. It has no script, and fetches nothing."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from math import ceil, floor, log10
from pathlib import Path
from typing import NamedTuple

from semrules._analysis.report.page import environment
from semrules._schedule.problem import Series
from semrules._schedule.results import Schedule

_LEFT, _WIDTH, _TOP, _HEIGHT = 64, 1040, 24, 250
_COLOURS = (
    *("#332288", "#88ccee", "#117733", "#ddcc77", "#cc6677", "#44aa99", "#882255"),
    *("#e69f00", "#0072b2", "#999933", "#aa4499", "#f4b6a0", "#8c564b", "#b2df8a"),
)
_HATCH_ANGLES = (45, -45, 90, 0)
_PERIODS_PER_LABEL = 4


class _Hatch(NamedTuple):
    """White lines over a colour: their angle in degrees, and the pixels between them."""

    angle: int
    spacing: int


class _Layer(NamedTuple):
    """One unit's area in the stack, as an SVG path."""

    name: str
    colour: str
    hatch: _Hatch | None
    path: str


class _Axes:
    """The scales of a plot: periods across, and round numbers up, always including zero."""

    def __init__(self, periods: int, values: Series) -> None:
        low, high = min(0.0, *values), max(1.0, *values)
        power = 10.0 ** floor(log10((high - low) / 6))
        step = next(power * times for times in (1, 2, 5, 10, 20) if (high - low) / (power * times) <= 6)
        self.ticks = [step * count for count in range(floor(low / step), ceil(high / step) + 1)]
        self._periods = periods

    def x(self, period: int) -> float:
        return round(_LEFT + _WIDTH * period / self._periods, 1)

    def y(self, value: float) -> float:
        return round(_TOP + _HEIGHT * (self.ticks[-1] - value) / (self.ticks[-1] - self.ticks[0]), 1)

    def _corners(self, values: Series) -> list[str]:
        return [f"{self.x(period + end)},{self.y(value)}" for period, value in enumerate(values) for end in (0, 1)]

    def line(self, values: Series) -> str:
        return "M" + " ".join(self._corners(values))

    def band(self, lower: Series, upper: Series) -> str:
        return "M" + " ".join([*self._corners(upper), *reversed(self._corners(lower))]) + "Z"


def _fill(position: int) -> tuple[str, _Hatch | None]:
    """A fill that no other position has. Each time that the colours run out, they come again with another hatch."""
    repeats, colour = divmod(position, len(_COLOURS))
    if not repeats:
        return _COLOURS[colour], None
    widenings, angle = divmod(repeats - 1, len(_HATCH_ANGLES))
    return _COLOURS[colour], _Hatch(_HATCH_ANGLES[angle], spacing=4 * (widenings + 1))


def _clock(local: datetime) -> str:
    """A time of day, with its offset from UTC if the clocks go back and it comes twice."""
    if local.replace(fold=0).utcoffset() == local.replace(fold=1).utcoffset():
        return f"{local:%H:%M}"
    return local.isoformat(timespec="minutes").partition("T")[2]


def _stacked(levels: Mapping[str, Series], axes: _Axes, periods: int) -> Iterator[_Layer]:
    """The units that run, with the steadiest lowest. Output goes up from zero, and pumping and exports go down."""
    steadiness = {name: sum(series) / max(map(abs, series)) for name, series in levels.items() if any(series)}
    edges = {max: [0.0] * periods, min: [0.0] * periods}
    for position, name in enumerate(sorted(steadiness, key=lambda name: (-steadiness[name], name))):
        path = ""
        for side, edge in edges.items():
            edges[side] = [base + side(level, 0.0) for base, level in zip(edge, levels[name], strict=True)]
            path += axes.band(edge, edges[side]) if edges[side] != edge else ""
        colour, hatch = _fill(position)
        yield _Layer(name, colour, hatch, path)


def page(result: Schedule) -> str:
    prices, periods = result.prices, len(result.prices)
    shadow, smp = [row.shadow_price for row in prices], [row.smp for row in prices]
    demand = result._problem.demand[:periods]
    levels = {name: [round(mw, 6) for mw in series[:periods]] for name, series in result._dispatch.levels.items()}
    reach = [sum(side(series[at], 0.0) for series in levels.values()) for side in (min, max) for at in range(periods)]
    money, power = _Axes(periods, [*shadow, *smp]), _Axes(periods, [*reach, *demand])
    zone = result._rules._compiled.clock.time_zone
    template = environment(Path(__file__).parent / "templates").get_template("schedule.html")
    return template.render(
        result=result,
        rules=result._rules.name,
        zone=zone.key,
        times=[_clock(row.period_start.astimezone(zone)) for row in prices],
        labelled=range(0, periods, _PERIODS_PER_LABEL),
        money=money,
        power=power,
        shadow=shadow,
        smp=smp,
        demand=demand,
        layers=list(_stacked(levels, power, periods)),
    )
