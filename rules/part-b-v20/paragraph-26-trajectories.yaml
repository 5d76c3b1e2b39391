# yaml-language-server: $schema=../schemas/trajectories.json
table: trajectories
kind: trajectories
title: Operating Trajectories
cites: Appendix O, paragraphs 26 to 30 and 33 to 36
# At each level, the first matching row whose range covers it gives the rate and the pauses.
rows:
  - id: below-zero
    says: Below 0 MW there are no rates, and the unit steps.
    cites: Appendix O, paragraph 37(a)
    reading: 18
    then: {up_to: 0, step: true}
  - id: block-load-hot
    says: Leaving 0 MW, a hot unit with the Block Load Flag steps to its block load.
    cites: Appendix O, paragraph 27(a)(i)
    reading: 13
    match: {direction: up, warmth: hot}
    when: unit.block_load_flag
    then: {block_load: unit.block_load_hot}
  - id: block-load-warm
    says: Leaving 0 MW, a warm unit with the Block Load Flag steps to its block load.
    cites: Appendix O, paragraph 27(a)(i)
    reading: 13
    match: {direction: up, warmth: warm}
    when: unit.block_load_flag
    then: {block_load: unit.block_load_warm}
  - id: block-load-cold
    says: Leaving 0 MW, a cold unit with the Block Load Flag steps to its block load.
    cites: Appendix O, paragraph 27(a)(i)
    reading: 13
    match: {direction: up, warmth: cold}
    when: unit.block_load_flag
    then: {block_load: unit.block_load_cold}
  - id: dispatch-ramp-up
    says: A Dispatch Ramp Up Rate replaces the unit's own above Minimum Stable Generation. Dwell times still apply.
    cites: Appendix O, paragraph 35
    reading: [7, 16]
    match: {direction: up}
    when: dispatch_ramp_up_rate > 0
    then:
      above: unit.minimum_stable_generation
      rates: [dispatch_ramp_up_rate]
      pauses: {at: unit.dwell_time_up_trigger_point_N, minutes: unit.dwell_time_up_N}
  - id: dispatch-ramp-down
    says: A Dispatch Ramp Down Rate replaces the unit's own above Minimum Stable Generation. Dwell times still apply.
    cites: Appendix O, paragraph 36
    reading: [7, 16]
    match: {direction: down}
    when: dispatch_ramp_down_rate > 0
    then:
      above: unit.minimum_stable_generation
      rates: [dispatch_ramp_down_rate]
      pauses: {at: unit.dwell_time_down_trigger_point_N, minutes: unit.dwell_time_down_N}
  - id: demand-side-up
    says: A Demand Side Unit moves up at its Maximum Ramp Up Rate over its whole range.
    cites: Appendix O, paragraph 10, Maximum Ramp Up Rate
    reading: 19
    match: {direction: up}
    when: unit.unit_type == 'demand_side'
    then:
      above: 0
      rates: [unit.maximum_ramp_up_rate]
  - id: demand-side-down
    says: A Demand Side Unit moves down at its Maximum Ramp Down Rate over its whole range.
    cites: Appendix O, paragraph 10, Maximum Ramp Down Rate
    reading: 19
    match: {direction: down}
    when: unit.unit_type == 'demand_side'
    then:
      above: 0
      rates: [unit.maximum_ramp_down_rate]
  - id: load-hot
    says: Up to Minimum Stable Generation, a hot unit uses its hot loading rates and soak times.
    cites: Appendix O, paragraph 27
    reading: [11, 12, 15]
    match: {direction: up, warmth: hot}
    then:
      above: 0
      up_to: unit.minimum_stable_generation
      rates: unit.loading_rate_hot_N
      break_points: unit.load_up_break_point_hot_N
      pauses: {at: unit.soak_time_trigger_point_hot_N, minutes: unit.soak_time_hot_N}
  - id: load-warm
    says: Up to Minimum Stable Generation, a warm unit uses its warm loading rates and soak times.
    cites: Appendix O, paragraph 27
    reading: [11, 12, 15]
    match: {direction: up, warmth: warm}
    then:
      above: 0
      up_to: unit.minimum_stable_generation
      rates: unit.loading_rate_warm_N
      break_points: unit.load_up_break_point_warm_N
      pauses: {at: unit.soak_time_trigger_point_warm_N, minutes: unit.soak_time_warm_N}
  - id: load-cold
    says: Up to Minimum Stable Generation, a cold unit uses its cold loading rates and soak times.
    cites: Appendix O, paragraph 27
    reading: [11, 12, 15]
    match: {direction: up, warmth: cold}
    then:
      above: 0
      up_to: unit.minimum_stable_generation
      rates: unit.loading_rate_cold_N
      break_points: unit.load_up_break_point_cold_N
      pauses: {at: unit.soak_time_trigger_point_cold_N, minutes: unit.soak_time_cold_N}
  - id: ramp-up
    says: Above Minimum Stable Generation, a unit moves up at its Ramp Up Rates, with its dwell times.
    cites: Appendix O, paragraph 28
    reading: [11, 12, 15]
    match: {direction: up}
    then:
      above: unit.minimum_stable_generation
      rates: unit.ramp_up_rate_N
      break_points: unit.ramp_up_break_point_N
      pauses: {at: unit.dwell_time_up_trigger_point_N, minutes: unit.dwell_time_up_N}
  - id: ramp-down
    says: Above Minimum Stable Generation, a unit moves down at its Ramp Down Rates, with its dwell times.
    cites: Appendix O, paragraph 29
    reading: [11, 12, 15]
    match: {direction: down}
    then:
      above: unit.minimum_stable_generation
      rates: unit.ramp_down_rate_N
      break_points: unit.ramp_down_break_point_N
      pauses: {at: unit.dwell_time_down_trigger_point_N, minutes: unit.dwell_time_down_N}
  - id: deload
    says: Below Minimum Stable Generation, Deloading Rate 1 applies down to the break point, and Rate 2 under it.
    cites: Appendix O, paragraph 30
    reading: 12
    match: {direction: down}
    then:
      above: 0
      up_to: unit.minimum_stable_generation
      rates: unit.deloading_rate_N
      break_points: [unit.deload_break_point]
      numbered_from: top
