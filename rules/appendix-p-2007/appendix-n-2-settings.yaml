# yaml-language-server: $schema=../schemas/schedule-settings.json
table: schedule-settings
kind: schedule-settings
title: The horizon, the costs of slack and the bounds on offers
cites: Appendix N, N.2, N.23A(4) and Table 1
rows:
  - id: horizon
    says: The Optimisation Time Horizon is the Trading Day and the six hours after it.
    cites: Appendix N, N.2 and N.22
    then: {overlap: hours(6)}
  - id: penalties
    says: A constraint may be broken, at a cost that the regulators approve.
    cites: Appendix N, N.23A(4) and N.23B(4)
    then:
      penalties:
        under_generation: under_generation_penalty
        over_generation: over_generation_penalty
        energy_limit: energy_limit_penalty
        reservoir: reservoir_penalty
        interconnector_ramp: interconnector_ramp_penalty
  - id: offer-bounds
    says: Offers are checked against the Market Price Floor and Cap.
    cites: Appendix N, Table 1, Market Price Cap and Floor
    then: {lowest_price: price_floor, highest_price: price_cap}
