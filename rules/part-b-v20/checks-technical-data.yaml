# yaml-language-server: $schema=../schemas/unit-checks.json
table: technical-data
kind: unit-checks
title: Technical data that does not hold together
cites: Appendix I, Table 2; D.4.3.1
rows:
  - id: rate
    says: >-
      A rate is not above zero, so the unit could never cross its range. Give it in MW a minute, as a positive number,
      or leave it empty if it is not used.
    cites: Appendix O, paragraphs 10 and 27 to 30
    reading: 11
    columns:
      - loading_rate_hot_N
      - loading_rate_warm_N
      - loading_rate_cold_N
      - ramp_up_rate_N
      - ramp_down_rate_N
      - deloading_rate_N
      - maximum_ramp_up_rate
      - maximum_ramp_down_rate
    when: value <= 0
    then: {severity: error}
  - id: break-point
    says: >-
      A break point is not above the one before it, so the rate between them is never used. Number them from the
      lowest level up, for ramping down too.
    cites: Appendix O, paragraphs 27 to 29
    reading: 11
    columns:
      - load_up_break_point_hot_N
      - load_up_break_point_warm_N
      - load_up_break_point_cold_N
      - ramp_up_break_point_N
      - ramp_down_break_point_N
    when: value <= previous_value
    then: {severity: error}
  - id: skipped-number
    says: A numbered column is empty, though a later one is given. Fill it in, or move the later ones up.
    cites: Appendix O, paragraphs 27 to 30
    reading: 11
    columns:
      - loading_rate_hot_N
      - loading_rate_warm_N
      - loading_rate_cold_N
      - ramp_up_rate_N
      - ramp_down_rate_N
      - deloading_rate_N
      - load_up_break_point_hot_N
      - load_up_break_point_warm_N
      - load_up_break_point_cold_N
      - ramp_up_break_point_N
      - ramp_down_break_point_N
    when: not given(value)
    then: {severity: error}
  - id: cooling-boundaries
    says: >-
      The Warm Cooling Boundary is shorter than the Hot. Both are hours since the unit stopped, so see whether they
      are the wrong way round.
    cites: D.4.3.1(c)
    columns: [warm_cooling_boundary]
    when: given(unit.hot_cooling_boundary) and value < unit.hot_cooling_boundary
    then: {severity: error}
  - id: stable-above-maximum
    says: Minimum Stable Generation is above Maximum Generation, which leaves no range to ramp in. Correct one of them.
    cites: Appendix O, paragraphs 28 and 29
    columns: [minimum_stable_generation]
    when: given(unit.maximum_generation) and value > unit.maximum_generation
    then: {severity: error}
