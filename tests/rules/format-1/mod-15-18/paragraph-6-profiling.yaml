# yaml-language-server: $schema=../schemas/profiling.json
table: profiling
rows:
  - id: under-limits
    says: With no limit in force the unit follows its FPN, or its availability where it has no FPN.
    cites: Appendix O, paragraph 37(e); F.2.4.4
    reading: [20, 28]
    when: unit.stepwise and (unit.controllable or unit.dispatchable)
    then:
      model: limits
      default_level: first(fpn, availability)
      baseline: first(fpn, availability)
      under_limit: min(target, availability)
