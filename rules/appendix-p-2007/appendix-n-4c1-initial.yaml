# yaml-language-server: $schema=../schemas/schedule-initial.json
table: schedule-initial
kind: schedule-initial
title: Where a unit starts when there is no Preceding MSP Run
cites: Appendix N, N.4C1
rows:
  - id: given-state
    says: The units table says whether the unit was on.
    cites: Appendix N, N.4C1(1)
    when: given(unit.initial_on)
    then: {running: unit.initial_on, level: unit.initial_level, minutes: hours(unit.initial_hours)}
  - id: given-level
    says: A unit was on unless its level was 0 MW.
    cites: Appendix N, N.4C1(1) and (2)
    when: given(unit.initial_level)
    then: {running: unit.initial_level != 0, level: unit.initial_level, minutes: hours(unit.initial_hours)}
  - id: assumed-off
    says: With no saved state or initial_level, a Demand Side Unit is taken to have long been off.
    cites: Appendix N, N.4C1
    when: unit.unit_type == 'demand_side'
    then: {running: false, warn: true}
  - id: assumed-on
    says: With no saved state or initial_level, a unit is taken to have long been on, and free to take any level.
    cites: Appendix N, N.4C1
    then: {running: true, warn: true}
