# yaml-language-server: $schema=../schemas/schedule-contributions.json
table: schedule-contributions
kind: schedule-contributions
title: What each unit adds to Schedule Demand
cites: Appendix N, N.6 and N.15
rows:
  - id: residual-capacity
    says: The Interconnector Residual Capacity Unit adds its Dispatch Quantity.
    cites: Appendix N, N.6(5)
    match: {basis: actual}
    when: unit.unit_type == 'interconnector_residual_capacity'
    then: {add: dispatch_mw}
  - id: residual-forecast
    says: It has no place in a forecast.
    cites: Appendix N, N.14B and N.15
    when: unit.unit_type == 'interconnector_residual_capacity'
    then: {add: 0}
  - id: price-maker-forecast
    says: Nor has a Price Maker.
    cites: Appendix N, N.15
    match: {basis: forecast}
    when: unit.price_maker
    then: {add: 0}
  - id: demand-side
    says: A Demand Side Unit adds its Dispatch Quantity.
    cites: Appendix N, N.6(1)
    when: unit.unit_type == 'demand_side' and unit.price_maker
    then: {add: dispatch_mw}
  - id: interconnector
    says: An Interconnector Unit adds its metered flow, or else its modified nomination.
    cites: Appendix N, N.6(1)
    when: unit.unit_type == 'interconnector' and unit.price_maker
    then:
      add: first(metered_mw, modified_nomination)
  - id: price-maker
    says: Any other Price Maker adds its Actual Output.
    cites: Appendix N, N.6(1)
    when: unit.price_maker
    then: {add: metered_mw}
  - id: wind-forecast
    says: The forecast output of a Variable or Autonomous Wind Power Unit is taken off.
    cites: Appendix N, N.15(3)
    match: {basis: forecast}
    when: unit.wind_power
    then: {add: -forecast_output, quantity: forecast_output}
  - id: autonomous-forecast
    says: Forecast Demand is already net of other Autonomous units.
    cites: Appendix N, N.15(1)
    match: {basis: forecast}
    when: unit.autonomous
    then: {add: 0, quantity: forecast_output}
  - id: nomination
    says: The nomination of any other Price Taker is taken off.
    cites: Appendix N, N.15(2)
    match: {basis: forecast}
    then: {add: -nominated_quantity, quantity: nominated_quantity}
  - id: autonomous
    says: What an Autonomous unit produced has no bearing on Schedule Demand.
    cites: Appendix N, N.6
    when: unit.autonomous
    then: {add: 0, quantity: metered_mw}
  - id: variable
    says: What a Variable Price Taker was held below its availability is taken off.
    cites: Appendix N, N.6(3)
    when: unit.variable
    then: {add: metered_mw - average_availability, quantity: average_availability}
  - id: predictable
    says: So is what a Predictable Price Taker was held below the lesser of its nomination and its availability.
    cites: Appendix N, N.6(2)
    then:
      add: metered_mw - min(nominated_quantity, average_availability)
      quantity: min(nominated_quantity, average_availability)
