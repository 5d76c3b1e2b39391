# yaml-language-server: $schema=../schemas/schedule-links.json
table: schedule-links
kind: schedule-links
title: Interconnectors and reservoirs
cites: Appendix N, N.21C, N.21E, N.21F and N.23A(3)
rows:
  - id: interconnector
    says: The total flow of an interconnector's units changes no faster than its aggregate rate, either way.
    cites: Appendix N, N.21C and N.23A(3)(c)
    when: unit.unit_type == 'interconnector'
    then:
      name: first(unit.interconnector, unit.unit_id)
      flow: {ramp: unit.aggregate_ramp_rate}
  - id: reservoir
    says: >-
      A reservoir stays within its capacities, ends the Trading Day at its target or above, and ends the horizon at a
      percentage of that.
    cites: Appendix N, N.21E, N.21F and N.23A(3)(e) to (g); Table 1, Operational Reservoir Capacity
    when: unit.storage
    then:
      name: first(unit.reservoir, unit.unit_id)
      efficiency: unit.cycle_efficiency
      reservoir:
        minimum: unit.minimum_reservoir_capacity
        maximum: first(unit.operational_reservoir_capacity, unit.maximum_reservoir_capacity)
        day_target: unit.target_reservoir_level
        final_share: unit.target_reservoir_level_percent / 100
        initial: unit.initial_reservoir_level
