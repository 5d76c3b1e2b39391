table: trajectories
rows:
  - id: renewables-up
    after: below-zero
    says: Wind and solar move up at Ramp Up Rate 1.
    cites: Example proposal, amending paragraph 37(e)
    match: {direction: up}
    when: unit.weather_driven
    then: {above: 0, rates: [unit.ramp_up_rate_1]}
  - id: renewables-down
    after: renewables-up
    says: Wind and solar move down at Ramp Down Rate 1.
    cites: Example proposal, amending paragraph 37(e)
    match: {direction: down}
    when: unit.weather_driven
    then: {above: 0, rates: [unit.ramp_down_rate_1]}
