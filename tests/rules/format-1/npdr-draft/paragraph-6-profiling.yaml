# yaml-language-server: $schema=../schemas/profiling.json
table: profiling
rows:
  - id: under-limits
    says: >-
      The lowest open target sets the level, capped by availability only if it is a limit. With none open the unit
      follows its FPN, or its availability where it has no FPN.
    cites: Appendix O, paragraph 37(e); F.2.4.4
    reading: [20, 28, 33]
    when: unit.stepwise and (unit.controllable or unit.dispatchable)
    then:
      model: limits
      default_level: first(fpn, availability)
      baseline: first(fpn, availability)
      under_limit: min(target, availability)
      under_hold: target
      ends_holds: adjacent
