# yaml-language-server: $schema=../schemas/schedule-starts.json
table: schedule-starts
kind: schedule-starts
title: The cost of a start, and the limit on its first period
cites: Appendix N, N.23A(2)(f) and Table 1
rows:
  - id: demand-side
    says: A Demand Side Unit's Shutdown Cost is the cost of each start.
    cites: Appendix N, N.23A(2)(f); Table 1, Shutdown Cost
    when: unit.unit_type == 'demand_side'
    then:
      warmth: cold
      cost: unit.shutdown_cost
      limit: max(minimum_level, single_ramp_up / 2)
  - id: hot
    says: >-
      A start is hot up to the Hot Cooling Boundary. It reaches its Block Load plus half a ramp, or Minimum Stable
      Generation if that is more.
    cites: Appendix N, N.23A(2)(f); Table 1, Startup Cost - Hot
    when: given(unit.hot_cooling_boundary)
    then:
      warmth: hot
      up_to: hours(unit.hot_cooling_boundary)
      cost: first(unit.start_cost_hot, unit.start_cost)
      limit: max(minimum_level, (unit.block_load_hot if unit.block_load_flag else 0) + single_ramp_up / 2)
  - id: warm
    says: It is then warm up to the Warm Cooling Boundary.
    cites: Appendix N, N.23A(2)(f); Table 1, Startup Cost - Warm
    when: given(unit.warm_cooling_boundary)
    then:
      warmth: warm
      up_to: hours(unit.warm_cooling_boundary)
      cost: first(unit.start_cost_warm, unit.start_cost)
      limit: max(minimum_level, (unit.block_load_warm if unit.block_load_flag else 0) + single_ramp_up / 2)
  - id: cold
    says: After that it is cold.
    cites: Appendix N, N.23A(2)(f); Table 1, Startup Cost - Cold
    then:
      warmth: cold
      cost: first(unit.start_cost_cold, unit.start_cost)
      limit: max(minimum_level, (unit.block_load_cold if unit.block_load_flag else 0) + single_ramp_up / 2)
