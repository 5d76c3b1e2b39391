"""Bands and prices: one set of quantities from the incremental and decremental pairs together (F.3.2)."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from operator import attrgetter
from typing import NamedTuple

from semrules._profiling.series import OfferSet, offers_at, order_of_effect
from semrules._profiling.technical_data import TechnicalData
from semrules._profiling.unit import GeneratorUnit, once_per_unit
from semrules._records import Offer, Value
from semrules._rules.ruleset import CompiledRules
from semrules._rules.vocabulary.facts import Codes, Values
from semrules._rules.vocabulary.quantities import OFFER_SETS, PRICES, OfferSetFacts, PriceFacts


class Band(NamedTuple):
    """A range of levels, with its Incremental Price and its Decremental Price."""

    number: int
    low: float
    high: float
    offer_price: float | None = None
    bid_price: float | None = None
    note: str | None = None  # why a price is empty


class PricedBands(NamedTuple):
    """The bands of an acceptance, from the lowest up, and the rows that chose its offers or changed them."""

    bands: Sequence[Band]
    rules: tuple[str, ...]


class _Moment(NamedTuple):
    """All that prices can depend on at some time. It seldom changes, so they are worked out once for each."""

    data: TechnicalData
    in_force: tuple[OfferSet | None, ...]  # of each type
    declared: tuple[tuple[str, Value | None], ...]

    def inputs(self, rules: CompiledRules) -> Values:
        return dict.fromkeys(rules.inputs) | dict(self.declared)


def _moment(unit: GeneratorUnit, time: float) -> _Moment:
    in_force = tuple([offers_at(sets, time) for sets in unit.offers_by_type])
    return _Moment(unit.data_at(time), in_force, tuple(unit.declared_at(time).items()) if unit.has_declared else ())


def bands_for(unit: GeneratorUnit, codes: Codes, time: float) -> PricedBands:
    """An acceptance is priced by offers that are in force at its effective time."""
    return _priced(unit, codes, _moment(unit, time))


def chosen_offers(unit: GeneratorUnit, codes: Codes, time: float) -> OfferSet | None:
    return _chosen(unit.rules, codes, _moment(unit, time))[0]


def _chosen(rules: CompiledRules, codes: Codes, moment: _Moment) -> tuple[OfferSet | None, str | None]:
    """The set that prices an acceptance, and the row that says so (D.4.2.4 to 7)."""
    latest_first = sorted(filter(None, moment.in_force), key=order_of_effect, reverse=True)
    table = rules.table(OFFER_SETS)
    if not table.rows:
        return next(iter(latest_first), None), None
    for row in table.rows_for(codes):
        for offers in latest_first:
            if row.applies(OfferSetFacts(moment.data.facts, codes, offers.offer_type, moment.inputs(rules)), codes):
                return offers, row.ref
    return None, None


@once_per_unit
def _priced(unit: GeneratorUnit, codes: Codes, moment: _Moment) -> PricedBands:
    data, inputs = moment.data, moment.inputs(unit.rules)
    offers, chosen_by = _chosen(unit.rules, codes, moment)
    bands = list(_offered_bands(unit, offers)) if offers else [Band(1, -inf, inf)]
    applied = [chosen_by] if chosen_by else []
    for row in unit.rules.table(PRICES).rows_for(codes):
        for index, band in enumerate(bands):
            facts = PriceFacts(data.facts, codes, band.number, band.offer_price, band.bid_price, inputs)
            if row.test and not row.test(facts):
                continue
            applied.append(row.ref)
            bands[index] = band._replace(
                offer_price=row.action.offer_price.compute(facts) if row.action.offer_price else band.offer_price,
                bid_price=row.action.bid_price.compute(facts) if row.action.bid_price else band.bid_price,
                note=row.action.note or band.note,
            )
            if row.action.single_band and (band.number >= 1 or band.high == inf):
                bands = [bands[index]._replace(number=1, low=-inf, high=inf)]
                break
    bands = [
        one._replace(note=None) if one.note and None not in (one.offer_price, one.bid_price) else one for one in bands
    ]
    return PricedBands(bands, tuple(dict.fromkeys(applied)))


@once_per_unit
def _offered_bands(unit: GeneratorUnit, offers: OfferSet) -> Sequence[Band]:
    """Bands count away from zero, and each takes the prices at its outer edge. The outermost have no outer edge."""
    pairs = sorted(offers.pairs, key=attrgetter("quantity"))
    incremental = [pair for pair in pairs if pair.direction == "inc"]
    decremental = [pair for pair in pairs if pair.direction == "dec"]

    def band(number: int, low: float, high: float) -> Band:
        edge = low if number < 0 else high
        return Band(number, low, high, _price(incremental, edge), _price(decremental, edge))

    quantities = sorted({pair.quantity for pair in pairs})
    below, above = [one for one in quantities if one < 0], [one for one in quantities if one > 0]
    bands = [band(number, low, high) for number, (low, high) in enumerate(pairwise([*below, 0.0]), -len(below))]
    if 0 in quantities and not (below and above):  # band 0 has no width unless it is outermost
        bands.append(band(0, 0.0, 0.0))
    bands += [band(number, low, high) for number, (low, high) in enumerate(pairwise([0.0, *above]), 1)]
    bands[0] = bands[0]._replace(low=-inf)
    bands[-1] = bands[-1]._replace(high=inf)
    return bands


def _price(pairs: Sequence[Offer], quantity: float) -> float | None:
    """The price of the first pair at or beyond a quantity, going away from zero, or else of the outermost."""
    if not pairs:
        return None
    if quantity > 0:
        return next((pair for pair in pairs if pair.quantity >= quantity), pairs[-1]).price
    return next((pair for pair in reversed(pairs) if pair.quantity <= quantity), pairs[0]).price
