# yaml-language-server: $schema=../schemas/start.json
table: start
kind: start
title: Where a run with no saved state starts
cites: Appendix P, P.11(1)
rows:
  - id: no-earlier-limit
    says: With no instruction before the window, the unit is taken to be under no limit.
    cites: Appendix P, P.11(1)(a)
    reading: 4
    when: unit.stepwise and not instructed
    then: {warn: true}
  - id: earlier-limits
    says: Limits set before the window, and not lifted, still hold.
    cites: Appendix P, P.11(1)(a)
    reading: 3
    when: unit.stepwise
    then: {}
  - id: last-target
    says: The unit starts at the target of its latest instruction.
    cites: Appendix P, P.11(1)(a)
    reading: [3, 14]
    when: given(last_target)
    then:
      level: last_target
      at_zero_since: latest(last_status_change_time, last_time)
  - id: no-history
    says: With no instruction before the window, the unit starts at its FPN, or at 0 MW. That guess can be far out.
    cites: Appendix P, P.11(1)(a)
    reading: 4
    then:
      level: first(fpn_level, 0)
      at_zero_since: last_status_change_time
      note: no_history
      warn: true
