table: profiling
rows:
  - id: ramping-under-limits
    before: under-limits
    says: Wind and solar ramp between the levels that limits give them, and never exceed their availability.
    cites: Example proposal, amending paragraph 37(e)
    when: unit.weather_driven and (unit.controllable or unit.dispatchable)
    then:
      motion: trajectories
      limits: own_acceptances
      default_level: first(availability, fpn) if unit.follows_availability else first(fpn, availability)
      baseline: first(availability, fpn) if unit.follows_availability else first(fpn, availability)
      under_limit: min(target, availability)
      never_above: first(availability, fpn)
      ends_holds: adjacent
