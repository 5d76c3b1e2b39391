# yaml-language-server: $schema=../schemas/schedule-data.json
table: schedule-data
kind: schedule-data
title: Values that are carried on, capped or stood in for
cites: Appendix N, N.4F, N.13A1, N.13H and Table 1
rows:
  - id: overlap
    says: What was submitted only for the Trading Day carries its last value through the overlap.
    cites: Appendix N, N.4F(2); Table 1, last column
    when: in_overlap
    then:
      fill:
        - forecast_availability
        - forecast_minimum_stable_generation
        - forecast_minimum_output
        - nominated_quantity
        - maximum_import_capacity
        - maximum_export_capacity
  - id: after-18-hours
    says: In the indicative ex-post run, the last period of the first 18 hours stands for all the later ones.
    cites: Appendix N, N.13A1(2) and N.13H(2)
    match: {run_type: ex-post-indicative}
    when: elapsed >= hours(18)
    then:
      repeat:
        - average_availability
        - average_minimum_stable_generation
        - average_minimum_output
        - actual_availability
        - modified_nomination
        - metered_mw
  - id: nomination-cap
    says: Ex ante, a nomination goes no higher than Maximum Generation.
    cites: Appendix N, Table 1, MAXGEN
    match: {run_type: ex-ante}
    when: given(unit.maximum_generation) and nominated_quantity > unit.maximum_generation
    then:
      set: {nominated_quantity: unit.maximum_generation}
  - id: wind-forecast
    says: A wind forecast serves as a Wind Power Unit's availability.
    cites: Appendix N, Table 1, Wind Forecast MW
    when: unit.wind_power
    then:
      set:
        forecast_availability: first(forecast_output, forecast_availability)
  - id: no-forecasts
    says: A generator with no rows in unit_periods is taken to be available at its Registered Capacity.
    cites: Appendix N, N.14A
    match: {run_type: ex-ante, has_periods: false}
    when: unit.unit_type == 'generator' and unit.price_maker
    then:
      set:
        forecast_availability: first(unit.registered_capacity, forecast_availability)
      warn: true
