# yaml-language-server: $schema=../schemas/warmth.json
table: warmth
kind: warmth
title: How warm a unit is when it loads
cites: Appendix P, P.11(4)
rows:
  - id: already-running
    says: A unit whose start is not known loads as a hot one.
    cites: Appendix P, P.11(4)
    reading: 14
    when: not starting
    then: {warmth: hot}
  - id: hot
    says: A unit is hot up to its Hot Cooling Boundary.
    cites: Appendix P, P.11(4)
    reading: 14
    when: given(unit.hot_cooling_boundary) and time_off <= hours(unit.hot_cooling_boundary)
    then: {warmth: hot}
  - id: warm
    says: It is then warm up to its Warm Cooling Boundary.
    cites: Appendix P, P.11(4)
    reading: 14
    when: given(unit.warm_cooling_boundary) and time_off <= hours(unit.warm_cooling_boundary)
    then: {warmth: warm}
  - id: cold
    says: After that, or if it is not known how long it has been off, it is cold.
    cites: Appendix P, P.11(4)
    reading: 14
    then: {warmth: cold}
