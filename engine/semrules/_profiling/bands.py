"""Bands and prices: one set of quantities from the incremental and decremental pairs together."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from semrules._profiling.plant import GeneratorUnit, TechnicalData
from semrules._profiling.series import offers_at
from semrules._records import Offer
from semrules._rules.ruleset import Codes, Facts, Row


class Band(NamedTuple):
    number: int
    low: float
    high: float
    offer_price: float | None
    bid_price: float | None


_PRICES = ("offer_price", "bid_price")
_ONE_BAND = (Band(1, -inf, inf, None, None),)


def _price(pairs: Sequence[tuple[float, float]], quantity: float) -> float | None:
    """The price of the first pair at or beyond a quantity, going away from zero, or else of the outermost."""
    if not pairs:
        return None
    if quantity > 0:
        return next((price for own, price in pairs if own >= quantity), pairs[-1][1])
    return next((price for own, price in reversed(pairs) if own <= quantity), pairs[0][1])


def bands_of(offers: Sequence[Offer]) -> tuple[Band, ...]:
    inc, dec = (sorted((o.quantity, o.price) for o in offers if o.direction == side) for side in ("inc", "dec"))
    quantities = sorted({offer.quantity for offer in offers})
    below, above = [q for q in quantities if q < 0], [q for q in quantities if q > 0]
    spans = [(n - len(below), low, high, low) for n, (low, high) in enumerate(pairwise([*below, 0.0]))]
    if 0 in quantities and not (below and above):  # band 0 has no width unless it is outermost
        spans.append((0, 0.0, 0.0, 0.0))
    spans += [(n, low, high, high) for n, (low, high) in enumerate(pairwise([0.0, *above]), 1)]
    bands = [Band(number, low, high, _price(inc, own), _price(dec, own)) for number, low, high, own in spans]
    bands[0] = bands[0]._replace(low=-inf)
    bands[-1] = bands[-1]._replace(high=inf)
    return tuple(bands)


def _repriced(
    plant: GeneratorUnit, view: TechnicalData, row: Row, codes: Codes, bands: Sequence[Band]
) -> tuple[Band, ...]:
    result = []
    for band in bands:
        facts = Facts(
            unit=view.facts, code=codes, band=band.number, offer_price=band.offer_price, bid_price=band.bid_price
        )
        if row.test is None or row.test(facts):
            plant.compiled.decided(row.ref)
            band = band._replace(**{name: row.body[name].compute(facts) for name in _PRICES if name in row.body})
            if row.body.get("single_band") and (band.number >= 1 or band.high == inf):
                return (band._replace(number=1, low=-inf, high=inf),)
        result.append(band)
    return tuple(result)


def bands_for(plant: GeneratorUnit, codes: Codes, time: float) -> tuple[Band, ...]:
    """The bands of an acceptance, from the offers in force at its effective time and the prices table."""
    view, offers = plant.view(time), offers_at(plant.offers, time)
    if (key := ("bands", codes, offers)) not in view.cache:
        if offers not in view.cache:
            view.cache[offers] = bands_of(offers.pairs) if offers else _ONE_BAND
        bands = view.cache[offers]
        for row in plant.compiled.table("prices").rows_for(codes):
            bands = _repriced(plant, view, row, codes, bands)
        view.cache[key] = bands
    result: tuple[Band, ...] = view.cache[key]
    return result
