# yaml-language-server: $schema=../schemas/input-checks.json
table: commercial-data
kind: input-checks
title: Forecasts, the Energy Limit, costs and the exchange rate, where they are given
cites: D.4.2 and D.4.3
rows:
  - id: exchange-rate
    says: An exchange rate is not above zero. Give the euro that one pound buys.
    cites: D.4.2.2
    columns: [euro_per_pound]
    when: value <= 0
    then: {severity: error}
  - id: negative-forecast
    says: A forecast of availability or Minimum Stable Generation is negative. Correct its sign.
    cites: D.4.2.8, D.4.2.10 and D.4.2.11
    columns: [forecast_availability, forecast_minimum_stable_generation]
    when: value < 0
    then: {severity: error}
  - id: minimum-output
    says: A unit without storage forecasts a Minimum Output other than zero. Correct it, or the unit's type.
    cites: D.4.2.9
    columns: [forecast_minimum_output]
    when: value != 0 and not unit.storage
    then: {severity: error}
  - id: storage-capability
    says: >-
      A storage unit's forecast Minimum Output is not between zero and the most that it can draw. Give what it expects
      to be able to draw, as a negative number.
    cites: D.4.2.12
    reading: 67
    columns: [forecast_minimum_output]
    when: unit.storage and (value > 0 or value < -abs(first(unit.storage_demand, value)))
    then: {severity: warning}
  - id: energy-limit
    says: The Energy Limit is more than the unit could generate in 24 hours. See whether it is in MWh.
    cites: D.4.2.14
    reading: 67
    columns: [energy_limit]
    when: given(unit.maximum_generation) and value > 24 * unit.maximum_generation
    then: {severity: warning}
  - id: demand-side-energy-limit
    says: A Demand Side Unit has an Energy Limit, which is no part of its offers. Remove it, or correct the type.
    cites: D.4.2.13; Appendix I, Table 1
    reading: 67
    columns: [energy_limit]
    when: unit.unit_type == 'demand_side'
    then: {severity: error}
  - id: no-minimum-stable-generation
    says: A controllable unit with no Priority Dispatch forecasts a Minimum Stable Generation. Make it zero.
    cites: D.4.2.15
    columns: [forecast_minimum_stable_generation]
    when: value > 0 and unit.controllable and not unit.dispatchable and not unit.priority_dispatch
    then: {severity: error}
  - id: missing-cost
    says: Some of the No Load Cost and the three Start Up Costs are given, but not this one. Give all four.
    cites: D.4.3.1(a) and (b)
    columns: [no_load_cost, start_cost_hot, start_cost_warm, start_cost_cold]
    when: not given(value) and unit.unit_type != 'demand_side'
    then: {severity: error}
  - id: cold-below-warm
    says: The Cold Start Up Cost is less than the Warm. See whether they are mixed up.
    cites: D.4.3.1(b)
    columns: [start_cost_cold]
    when: value < start_cost_warm
    then: {severity: error}
  - id: warm-below-hot
    says: The Warm Start Up Cost is less than the Hot. See whether they are mixed up.
    cites: D.4.3.1(b)
    columns: [start_cost_warm]
    when: value < start_cost_hot
    then: {severity: error}
  - id: demand-side-costs
    says: A Demand Side Unit has a No Load Cost or a Start Up Cost. Give a Shut Down Cost alone.
    cites: D.4.2.6(b), D.4.2.13 and D.4.3.2
    columns: [no_load_cost, start_cost_hot, start_cost_warm, start_cost_cold]
    when: given(value) and unit.unit_type == 'demand_side'
    then: {severity: error}
  - id: shut-down-cost
    says: A unit that is not a Demand Side Unit has a Shut Down Cost. Remove it, or correct the type.
    cites: D.4.2.6(a) and (b)
    columns: [shutdown_cost]
    when: unit.unit_type != 'demand_side'
    then: {severity: error}
  - id: costs-must-be-zero
    says: A storage unit, or a controllable unit with no Priority Dispatch, has a cost other than zero. Make it zero.
    cites: D.4.3.3
    columns: [no_load_cost, start_cost_hot, start_cost_warm, start_cost_cold]
    when: >-
      given(value) and value != 0 and (unit.storage or (unit.controllable and not unit.dispatchable and not
      unit.priority_dispatch))
    then: {severity: error}
