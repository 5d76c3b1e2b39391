# yaml-language-server: $schema=../schemas/prices.json
table: prices
kind: prices
title: Exceptions to the bands and prices that the offers give
cites: D.4.2.2, F.2.1.10 and F.3.2
rows:
  - id: sterling
    says: Prices in pounds are turned into euro, at the rate of the Trading Day on which the acceptance takes effect.
    cites: D.4.2.2
    reading: 65
    when: currency == 'GBP' and given(euro_per_pound)
    then: {offer_price: offer_price * euro_per_pound, bid_price: bid_price * euro_per_pound}
  - id: sterling-without-rate
    says: With no exchange rate above zero, a price in pounds is left empty, so that it is never taken for euro.
    cites: D.4.2.2
    reading: 65
    when: currency == 'GBP' and not euro_per_pound > 0 and given(first(offer_price, bid_price))
    then: {offer_price: null, bid_price: null, note: no_euro_per_pound}
  - id: one-band
    says: A unit that takes only limits has a single band.
    cites: F.2.1.10
    when: not unit.dispatchable and not unit.can_be_sent_to_a_level
    then: {single_band: true}
  - id: free-priority-bids
    says: The bids of a priority unit that is not dispatchable and costs nothing to run are priced at zero.
    cites: F.3.2.4
    when: unit.priority_dispatch and not unit.dispatchable and unit.zero_variable_cost
    then: {bid_price: 0}
