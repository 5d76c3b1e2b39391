# yaml-language-server: $schema=../schemas/profiling.json
table: profiling
rows:
  - id: under-limits
    says: >-
      The lowest open target sets the level, capped by availability only if it is a limit. With none open a priority
      unit follows its availability, and any other its FPN. Where that is missing, the other of the two stands in.
    cites: Appendix O, paragraph 37(e); F.2.4.4
    reading: [20, 28, 33]
    when: unit.stepwise and (unit.controllable or unit.dispatchable)
    then:
      motion: steps
      limits: own_acceptances
      default_level: first(availability, fpn) if unit.follows_availability else first(fpn, availability)
      baseline: first(availability, fpn) if unit.follows_availability else first(fpn, availability)
      under_limit: min(target, availability)
      under_hold: target
      ends_holds: adjacent
