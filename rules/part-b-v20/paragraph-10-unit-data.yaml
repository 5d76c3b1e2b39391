# yaml-language-server: $schema=../schemas/unit-data.json
table: unit-data
kind: unit-data
title: Values derived from a unit's own data
cites: Appendix O, paragraphs 9 and 10
rows:
  - id: demand-side-maximum
    says: A Demand Side Unit's Dispatchable Quantity is its Maximum Generation.
    cites: Appendix O, paragraph 10, Dispatchable Quantity
    reading: 19
    when: unit.unit_type == 'demand_side'
    then:
      set:
        maximum_generation: first(unit.dispatchable_quantity, unit.maximum_generation)
  - id: demand-side-times
    says: A Demand Side Unit is "on" while its demand is down, so its down times stand for on times.
    cites: Appendix O, paragraph 9(f) and (g)
    reading: 35
    when: unit.unit_type == 'demand_side'
    then:
      set:
        minimum_on_time: first(unit.minimum_down_time, unit.minimum_on_time)
        maximum_on_time: first(unit.maximum_down_time, unit.maximum_on_time)
  - id: stepwise
    says: Weather-driven units, and all that are not dispatchable, move in steps under limits.
    cites: Appendix O, paragraph 37(e)
    reading: 20
    when: unit.weather_driven or not unit.dispatchable
    then:
      set: {stepwise: true}
  - id: takes-targets
    says: Only a unit that moves along trajectories is sent to a level.
    cites: Appendix O, paragraphs 2 and 37(e)
    reading: 20
    when: not unit.stepwise
    then:
      set: {can_be_sent_to_a_level: true}
  - id: follows-availability
    says: The FPN that counts for a priority unit that is not dispatchable is its availability, whatever it submitted.
    cites: F.2.4.4
    reading: 20
    when: unit.priority_dispatch and not unit.dispatchable
    then:
      set: {follows_availability: true}
