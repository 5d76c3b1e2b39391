# yaml-language-server: $schema=../schemas/profiling.json
table: profiling
amend:
  - id: under-limits
    says: >-
      With no limit in force a priority unit follows its availability, and any other its FPN. Where that is missing,
      the other of the two stands in.
    cites: Appendix O, paragraph 37(e); F.2.4.4
    then:
      default_level: first(availability, fpn) if unit.follows_availability else first(fpn, availability)
