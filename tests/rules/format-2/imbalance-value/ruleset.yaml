format: 2
name: imbalance-value
title: What a unit's imbalances and accepted offers are worth
says: >-
  An invented proposal. It values the energy that a unit was not instructed to deliver at the imbalance price, and
  works out the premium over that price on each accepted offer.
extends: npdr-draft
inputs:
  imbalance_price: {per: period, type: number, unit: EUR/MWh, says: The Imbalance Settlement Price.}
outputs:
  uninstructed_mwh: {unit: MWh, adds_up: true}
  uninstructed_value: {unit: EUR, adds_up: true}
  premium: {per: acceptance, unit: EUR, adds_up: true}
