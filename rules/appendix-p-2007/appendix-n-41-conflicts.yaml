# yaml-language-server: $schema=../schemas/schedule-conflicts.json
table: schedule-conflicts
kind: schedule-conflicts
title: Limits that contradict each other
cites: Appendix N, N.41
rows:
  - id: below-minimum
    says: An availability above zero but below Minimum Stable Generation is raised to it.
    cites: Appendix N, N.41(4)
    when: 0 < maximum_level and maximum_level < minimum_level
    then:
      set: {maximum_level: minimum_level}
      warn: true
