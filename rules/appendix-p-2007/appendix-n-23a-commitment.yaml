# yaml-language-server: $schema=../schemas/schedule-commitment.json
table: schedule-commitment
kind: schedule-commitment
title: No Load Costs, on and off times, and the limit before a stop
cites: Appendix N, N.23A(2) and Table 1
rows:
  - id: demand-side
    says: >-
      A Demand Side Unit has no No Load Cost. Its Maximum Down Time limits a reduction, and its Minimum Down Time is the
      least gap between two.
    cites: Appendix N, N.23A(2)(a) to (c) and (g); Table 1, No Load Cost, Maximum Down-Time and Minimum Down-Time
    when: unit.unit_type == 'demand_side'
    then:
      minimum_on: hours(unit.minimum_on_time)
      maximum_on: hours(first(unit.maximum_down_time, unit.maximum_on_time))
      minimum_off: hours(first(unit.minimum_down_time, unit.minimum_off_time))
      stop_limit: minimum_level + single_ramp_down / 2
  - id: storage
    says: A Pumped Storage Unit has no No Load Cost, and stops from within half a ramp of 0 MW.
    cites: Appendix N, N.23A(2)(a) to (c) and (g); Table 1, No Load Cost
    when: unit.storage
    then:
      minimum_on: hours(unit.minimum_on_time)
      maximum_on: hours(unit.maximum_on_time)
      minimum_off: hours(unit.minimum_off_time)
      stop_limit: single_ramp_down / 2
  - id: generator
    says: A generator keeps its on and off times, and stops from within half a ramp of Minimum Stable Generation.
    cites: Appendix N, N.23A(2)(a) to (c) and (g); Table 1, No Load Cost
    then:
      no_load_cost: unit.no_load_cost
      minimum_on: hours(unit.minimum_on_time)
      maximum_on: hours(unit.maximum_on_time)
      minimum_off: hours(unit.minimum_off_time)
      stop_limit: minimum_level + single_ramp_down / 2
