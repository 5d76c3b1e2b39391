# yaml-language-server: $schema=../schemas/validation.json
table: targets
kind: validation
title: Target levels
cites: Appendix P, P.13, Table 5
every_match: true
rows:
  - id: no-maximum
    says: The unit has no Registered Capacity, so its targets are not capped.
    cites: Table 5, rows 1 and 3
    reading: 40
    match: {code: [MWOF, SYNC]}
    when: not given(unit.registered_capacity)
    then: {warn: true}
  - id: later-dwell-times
    says: The unit has dwell times up or down, which this text does not know. It reads only dwell_time_1 and so on.
    cites: Appendix P, P.7(20) and (21)
    match: {code: [MWOF, SYNC, DESY]}
    when: not given(unit.dwell_time_N) and (given(unit.dwell_time_up_N) or given(unit.dwell_time_down_N))
    then: {warn: true}
  - id: mwof-above-maximum
    says: A MWOF is capped at Registered Capacity.
    cites: Table 5, MWOF above Registered Capacity
    reading: 8
    match: {code: MWOF}
    when: given(unit.registered_capacity) and target > unit.registered_capacity
    then:
      set: {target: unit.registered_capacity}
  - id: mwof-in-restricted-range
    says: A MWOF into a restricted range is profiled as it stands.
    cites: Table 5, MWOF in a Restricted Range
    reading: 36
    match: {code: MWOF}
    when: inside(target, unit.start_of_restricted_range_N, unit.end_of_restricted_range_N)
    then: {warn: true}
  - id: sync-above-maximum
    says: A SYNC is capped at Registered Capacity.
    cites: Table 5, SYNC above Registered Capacity
    reading: 8
    match: {code: SYNC}
    when: given(unit.registered_capacity) and target > unit.registered_capacity
    then:
      set: {target: unit.registered_capacity}
  - id: sync-in-restricted-range
    says: A SYNC into a restricted range is profiled as it stands.
    cites: Table 5, SYNC in a Restricted Range
    reading: 36
    match: {code: SYNC}
    when: inside(target, unit.start_of_restricted_range_N, unit.end_of_restricted_range_N)
    then: {warn: true}
  - id: mwof-below-msg
    says: A MWOF below Minimum Stable Generation is profiled as it stands.
    cites: Table 5, MWOF between 0 and Minimum Stable Generation
    match: {code: MWOF}
    when: given(unit.minimum_stable_generation) and target > 0 and target < unit.minimum_stable_generation
    then: {outcome: profile}
  - id: sync-without-level
    says: A SYNC with no level goes to Minimum Stable Generation.
    cites: Table 5, SYNC with no level
    match: {code: SYNC}
    when: not given(target)
    then:
      set: {target: unit.minimum_stable_generation}
  - id: desy-without-level
    says: A DESY with no level goes to 0 MW.
    cites: Table 5, DESY with no level
    match: {code: DESY}
    when: not given(target)
    then:
      set: {target: 0}
