# yaml-language-server: $schema=../schemas/validation.json
table: level
kind: validation
title: An instruction against the level of a unit without storage
cites: Appendix O, paragraph 32(d), Table 8
# The table's rows for pseudo instructions say what each holds and how it closes: see table-3-pseudo.yaml.
# Before a run with no saved state, paragraph 32(b) takes the latest target as it stands, so most rows here are skipped.
rows:
  - id: sync-without-level
    says: A start with no level goes to Minimum Stable Generation.
    cites: Table 8, row 1
    skipped_before_window: true
    match: {code: SYNC}
    when: level == 0 and not given(target)
    then:
      set: {target: unit.minimum_stable_generation}
  - id: sync-below-msg
    says: A start to less than Minimum Stable Generation is raised to it.
    cites: Table 8, row 2
    reading: 7
    skipped_before_window: true
    match: {code: SYNC}
    when: level == 0 and target < unit.minimum_stable_generation
    then:
      set: {target: unit.minimum_stable_generation}
  - id: zero-mwof-while-off
    says: A MWOF of 0 to a unit at 0 MW is ignored.
    cites: Table 8, row 3
    skipped_before_window: true
    match: {code: MWOF}
    when: level == 0 and target == 0
    then: {outcome: ignore}
  - id: mwof-while-off
    says: A MWOF on its own starts the unit from cold.
    cites: Table 8, row 4
    reading: 14
    skipped_before_window: true
    match: {code: MWOF}
    when: level == 0 and target > 0
    then: {warmth: cold}
  - id: desy-while-off
    says: A DESY to a unit at 0 MW is ignored.
    cites: Table 8, row 5
    skipped_before_window: true
    match: {code: DESY}
    when: level == 0
    then: {outcome: ignore}
  - id: sync-while-running
    says: A SYNC to a running unit is ignored.
    cites: Table 8, row 6
    skipped_before_window: true
    match: {code: SYNC}
    when: level > 0
    then: {outcome: ignore}
  - id: zero-mwof-while-running
    says: A MWOF of 0 brings a running unit down to 0 MW.
    cites: Table 8, row 7
    match: {code: MWOF}
    when: level > 0 and target == 0
    then: {outcome: profile}
  - id: desy-with-level
    says: A DESY goes to 0 MW, whatever level came with it.
    cites: Table 8, row 8
    skipped_before_window: true
    match: {code: DESY}
    when: target > 0
    then:
      set: {target: 0}
  - id: trip-while-off
    says: A TRIP of a unit at 0 MW is ignored.
    cites: Table 8, row 9
    skipped_before_window: true
    match: {code: TRIP}
    when: level == 0
    then: {outcome: ignore}
