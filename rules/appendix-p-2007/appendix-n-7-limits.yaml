# yaml-language-server: $schema=../schemas/schedule-limits.json
table: schedule-limits
kind: schedule-limits
title: Minimum Stable Generation and Availability
cites: Appendix N, N.7 to N.9, N.13A1 and N.14A
rows:
  - id: interconnector-ex-ante
    says: An Interconnector Unit stays within both its capacities and its holdings. A holding that is not given is zero.
    cites: Appendix N, N.14A(2) and (3)
    match: {run_type: ex-ante}
    when: unit.unit_type == 'interconnector'
    then:
      minimum_level: max(maximum_export_capacity, first(export_capacity_holding, 0))
      maximum_level: min(maximum_import_capacity, first(import_capacity_holding, 0))
  - id: interconnector
    says: Ex post, it stays between zero and its modified nomination.
    cites: Appendix N, N.7, N.9(2) and N.13A1(1)(b) and (c)
    when: unit.unit_type == 'interconnector'
    then:
      minimum_level: min(0, modified_nomination)
      maximum_level: max(0, modified_nomination)
  - id: demand-side-ex-ante
    says: A Demand Side Unit can give its Dispatchable Quantity, or any lower forecast of its availability.
    cites: Appendix N, N.14A; Table 1, Dispatchable Capacity
    match: {run_type: ex-ante}
    when: unit.unit_type == 'demand_side'
    then:
      minimum_level: first(forecast_minimum_stable_generation, unit.minimum_stable_generation)
      maximum_level: min(unit.dispatchable_quantity, first(forecast_availability, unit.dispatchable_quantity))
  - id: demand-side
    says: Ex post, any lower outturn availability takes the place of that forecast.
    cites: Appendix N, N.7 and N.9; Table 1, Dispatchable Capacity
    when: unit.unit_type == 'demand_side'
    then:
      minimum_level: average_minimum_stable_generation
      maximum_level: >-
        min(unit.dispatchable_quantity, first(actual_availability, average_availability, unit.dispatchable_quantity))
  - id: storage-ex-ante
    says: A Pumped Storage Unit ranges from its Forecast Minimum Output to its Forecast Availability.
    cites: Appendix N, N.14A(1)
    match: {run_type: ex-ante}
    when: unit.storage
    then:
      minimum_level: first(forecast_minimum_output, unit.minimum_output)
      maximum_level: forecast_availability
  - id: storage
    says: Ex post, it ranges from its Minimum Output to its Actual Availability.
    cites: Appendix N, N.7, N.8, N.9(1) and N.13A1(1)(a)
    when: unit.storage
    then:
      minimum_level: average_minimum_output
      maximum_level: first(actual_availability, average_availability)
  - id: ex-ante
    says: Any other unit ranges from its Forecast Minimum Stable Generation to its Forecast Availability.
    cites: Appendix N, N.4F and N.14A
    match: {run_type: ex-ante}
    then:
      minimum_level: first(forecast_minimum_stable_generation, unit.minimum_stable_generation)
      maximum_level: forecast_availability
  - id: ex-post
    says: Ex post, it ranges from its Minimum Stable Generation to its Actual Availability.
    cites: Appendix N, N.7, N.9 and N.13A1(1)
    then:
      minimum_level: average_minimum_stable_generation
      maximum_level: first(actual_availability, average_availability)
