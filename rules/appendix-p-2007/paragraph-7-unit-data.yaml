# yaml-language-server: $schema=../schemas/unit-data.json
table: unit-data
kind: unit-data
title: Values derived from a unit's own data
cites: Appendix P, P.7 and P.8
rows:
  - id: demand-side-maximum
    says: A Demand Side Unit's Dispatchable Quantity stands for its Registered Capacity.
    cites: Appendix P, P.7(1) and (30)
    reading: 19
    when: unit.unit_type == 'demand_side'
    then:
      set:
        registered_capacity: first(unit.dispatchable_quantity, unit.registered_capacity)
  - id: outturn-msg
    says: Minimum Stable Generation is the outturn value, where there is one at the instruction's time.
    cites: Appendix P, P.8(1) and P.16 to P.18
    when: given(outturn.outturn_minimum_stable_generation)
    then:
      set: {minimum_stable_generation: outturn.outturn_minimum_stable_generation}
  - id: end-of-start-up
    says: With no End Point of Start Up Period, loading ends at Minimum Stable Generation.
    cites: Appendix P, P.15
    when: not given(unit.end_point_of_start_up_period)
    then:
      set: {end_point_of_start_up_period: unit.minimum_stable_generation}
  - id: stepwise
    says: Weather-driven units, and all that are not dispatchable, move in steps under limits.
    cites: Appendix P, P.11(8)(e)
    reading: 20
    when: unit.weather_driven or not unit.dispatchable
    then:
      set: {stepwise: true}
  - id: takes-targets
    says: Only a unit that moves along trajectories is sent to a level.
    cites: Appendix P, P.11(8)(e)
    reading: 20
    when: not unit.stepwise
    then:
      set: {can_be_sent_to_a_level: true}
