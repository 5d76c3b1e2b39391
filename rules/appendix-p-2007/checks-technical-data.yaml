# yaml-language-server: $schema=../schemas/unit-checks.json
table: technical-data
kind: unit-checks
title: Technical data that does not hold together
cites: Appendix P, P.15 to P.18
rows:
  - id: rate
    says: >-
      A rate is not above zero, so the unit could never cross its range. Give it in MW a minute, as a positive number,
      or leave it empty if it is not used.
    cites: Appendix P, P.7 and P.15 to P.18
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
    cites: Appendix P, P.15 to P.17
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
    cites: Appendix P, P.15 to P.18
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
