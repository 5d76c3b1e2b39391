# yaml-language-server: $schema=../schemas/profiling.json
table: profiling
amend:
  - id: under-limits
    says: >-
      The lowest open target sets the level, capped by availability only if it is a limit. With none open a priority
      unit follows its availability, and any other its FPN. Where that is missing, the other of the two stands in.
    reading: [20, 28, 33]
    then:
      under_hold: target
      ends_holds: adjacent
