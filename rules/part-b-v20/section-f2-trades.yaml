# yaml-language-server: $schema=../schemas/submitted-acceptances.json
table: submitted-acceptances
kind: submitted-acceptances
title: The system operator's trades over an interconnector, as accepted volumes
cites: F.2.4.8
rows:
  - id: trade-offer
    says: A residual capacity unit has the accepted offer that the system operator submits, at the price submitted.
    cites: F.2.4.8
    reading: 59
    when: unit.unit_type == 'interconnector_residual_capacity' and given(trade_offer_mwh)
    then: {called: TRADE, offer_mwh: trade_offer_mwh, price: trade_offer_price}
  - id: trade-bid
    says: A residual capacity unit has the accepted bid that the system operator submits, at the price submitted.
    cites: F.2.4.8
    reading: 59
    when: unit.unit_type == 'interconnector_residual_capacity' and given(trade_bid_mwh)
    then: {called: TRADE, bid_mwh: trade_bid_mwh, price: trade_bid_price}
