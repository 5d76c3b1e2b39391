# yaml-language-server: $schema=../schemas/periods.json
table: periods
kind: periods
title: What is worked out for each Trading Period, beside the area under the profile
cites: Appendix P, P.19 and Table 6
rows:
  - id: maximisation-flag
    says: The Maximisation Flag is set in each period that a maximisation touches.
    cites: Table 6, rows 1 and 3
    reading: 61
    when: not unit.stepwise
    then:
      set: {maximisation_flag: memory.maximising}
