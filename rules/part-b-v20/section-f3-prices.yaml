# yaml-language-server: $schema=../schemas/prices.json
table: prices
kind: prices
title: Exceptions to the bands and prices that the offers give
cites: F.2.1.10 and F.3.2
rows:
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
