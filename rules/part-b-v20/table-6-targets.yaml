# yaml-language-server: $schema=../schemas/validation.json
table: targets
kind: validation
title: Target levels
cites: Appendix O, paragraph 23, Table 6
every_match: true
rows:
  - id: no-maximum
    says: The unit has no Maximum Generation, so its targets are not capped.
    cites: Table 6, rows 1 and 3
    reading: 40
    match: {code: [MWOF, SYNC]}
    when: not given(unit.maximum_generation)
    then: {warn: true}
  - id: mwof-above-maximum
    says: A MWOF is capped at Maximum Generation.
    cites: Table 6, MWOF above Maximum Generation
    reading: 8
    match: {code: MWOF}
    when: given(unit.maximum_generation) and target > unit.maximum_generation
    then:
      set: {target: unit.maximum_generation}
  - id: mwof-in-restricted-range
    says: A MWOF into a restricted range is profiled as it stands.
    cites: Table 6, MWOF in a Restricted Range
    reading: 36
    match: {code: MWOF}
    when: inside(target, unit.start_of_restricted_range_N, unit.end_of_restricted_range_N)
    then: {warn: true}
  - id: sync-above-maximum
    says: A SYNC is capped at Maximum Generation.
    cites: Table 6, SYNC above Maximum Generation
    reading: 8
    match: {code: SYNC}
    when: given(unit.maximum_generation) and target > unit.maximum_generation
    then:
      set: {target: unit.maximum_generation}
  - id: sync-in-restricted-range
    says: A SYNC into a restricted range is profiled as it stands.
    cites: Table 6, SYNC in a Restricted Range
    reading: 36
    match: {code: SYNC}
    when: inside(target, unit.start_of_restricted_range_N, unit.end_of_restricted_range_N)
    then: {warn: true}
  - id: mwof-below-msg
    says: A MWOF below Minimum Stable Generation is profiled as it stands.
    cites: Table 6, MWOF between 0 and Minimum Stable Generation
    match: {code: MWOF}
    when: given(unit.minimum_stable_generation) and target > 0 and target < unit.minimum_stable_generation
    then: {outcome: profile}
  - id: sync-without-level
    says: A SYNC with no level goes to Minimum Stable Generation.
    cites: Table 6, SYNC with no level
    match: {code: SYNC}
    when: not given(target)
    then:
      set: {target: unit.minimum_stable_generation}
  - id: desy-without-level
    says: A DESY with no level goes to 0 MW.
    cites: Table 6, DESY with no level
    match: {code: DESY}
    when: not given(target)
    then:
      set: {target: 0}
