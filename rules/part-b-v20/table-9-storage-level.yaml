# yaml-language-server: $schema=../schemas/validation.json
table: storage-level
kind: validation
title: An instruction against the level of a storage unit
cites: Appendix O, paragraph 32(d), Table 9
# The table's last row is the hold of a PPGE: see table-3-pseudo.yaml.
# Before a run with no saved state, paragraph 32(b) takes the latest target as it stands, so most rows here are skipped.
rows:
  - id: sync-while-off
    says: A SYNC starts a unit that is at 0 MW.
    cites: Table 9, row 1
    match: {code: SYNC}
    when: level == 0
    then: {outcome: profile}
  - id: zero-mwof-while-off
    says: A MWOF of 0 to a unit at 0 MW is ignored.
    cites: Table 9, row 2
    skipped_before_window: true
    match: {code: MWOF}
    when: level == 0 and target == 0
    then: {outcome: ignore}
  - id: desy-while-off
    says: A DESY to a unit at 0 MW is ignored.
    cites: Table 9, row 3
    skipped_before_window: true
    match: {code: DESY}
    when: level == 0
    then: {outcome: ignore}
  - id: scp-while-off
    says: An SCP to a unit at 0 MW is ignored.
    cites: Table 9, row 4
    skipped_before_window: true
    match: {code: SCP}
    when: level == 0
    then: {outcome: ignore}
  - id: sct-while-off
    says: An SCT to a unit at 0 MW is ignored.
    cites: Table 9, row 5
    skipped_before_window: true
    match: {code: SCT}
    when: level == 0
    then: {outcome: ignore}
  - id: pump-while-off
    says: A PUMP starts a unit that is at 0 MW pumping or charging.
    cites: Table 9, row 6
    match: {code: PUMP}
    when: level == 0
    then: {outcome: profile}
  - id: sync-while-generating
    says: A SYNC to a generating unit is ignored.
    cites: Table 9, row 7
    skipped_before_window: true
    match: {code: SYNC}
    when: level > 0
    then: {outcome: ignore}
  - id: zero-mwof-while-generating
    says: A MWOF of 0 brings a generating unit down to 0 MW.
    cites: Table 9, row 8
    match: {code: MWOF}
    when: level > 0 and target == 0
    then: {outcome: profile}
  - id: pgen-while-generating
    says: A PGEN on its own to a generating unit is ignored.
    cites: Table 9, row 9
    reading: 30
    skipped_before_window: true
    match: {code: PGEN}
    when: level > 0
    then: {outcome: ignore}
  - id: pump-while-generating
    says: A PUMP brings a generating unit down, and then it pumps or charges.
    cites: Table 9, row 10
    reading: 31
    match: {code: PUMP}
    when: level > 0
    then: {outcome: profile}
  - id: sync-while-pumping
    says: A SYNC to a pumping unit is ignored.
    cites: Table 9, row 11
    skipped_before_window: true
    match: {code: SYNC}
    when: level < 0
    then: {outcome: ignore}
    unreachable:
      level < 0 is false: Rows 1 and 7 have taken every SYNC at or above 0 MW.
  - id: zero-mwof-while-pumping
    says: A MWOF of 0 with no PGEN stops the pumping.
    cites: Table 9, row 12
    match: {code: MWOF}
    when: level < 0 and target == 0 and 'PGEN' not in merged_with
    then: {outcome: profile}
  - id: pump-while-pumping
    says: A PUMP to a pumping unit is ignored.
    cites: Table 9, row 13
    skipped_before_window: true
    match: {code: PUMP}
    when: level < 0
    then: {outcome: ignore}
    unreachable:
      level < 0 is false: Rows 6 and 10 have taken every PUMP at or above 0 MW.
  - id: mwof-while-pumping
    says: A MWOF stops the pumping, and the unit goes on up to its level.
    cites: Table 9, row 14
    match: {code: MWOF}
    when: level < 0 and target > 0 and 'PGEN' not in merged_with
    then: {outcome: profile}
  - id: mwof-while-off
    says: A MWOF takes a unit from 0 MW to its level.
    cites: Table 9, row 15
    match: {code: MWOF}
    when: level == 0 and target > 0
    then: {outcome: profile}
  - id: pgen-with-zero-while-pumping
    says: A PGEN with a MWOF of 0 takes a pumping unit to Minimum Stable Generation.
    cites: Table 9, row 16
    reading: 30
    skipped_before_window: true
    match: {code: MWOF, merged_with: PGEN}
    when: level < 0 and target == 0
    then:
      set: {target: unit.minimum_stable_generation}
      add_label: starts-generating
  - id: pgen-without-level-while-pumping
    says: A PGEN with a MWOF that has no level does the same.
    cites: Table 9, row 17
    reading: 30
    skipped_before_window: true
    match: {code: MWOF, merged_with: PGEN}
    when: level < 0 and not given(target)
    then:
      set: {target: unit.minimum_stable_generation}
      add_label: starts-generating
  - id: pgen-with-level-while-pumping
    says: A PGEN with any other MWOF stops the pumping, and the unit goes on to that level.
    cites: Table 9, row 18
    match: {code: MWOF, merged_with: PGEN}
    when: level < 0
    then: {outcome: profile}
  - id: trip-while-off
    says: A TRIP of a unit at 0 MW is ignored.
    cites: Table 9, row 19
    skipped_before_window: true
    match: {code: TRIP}
    when: level == 0
    then: {outcome: ignore}
  - id: pgen-without-level-while-generating
    says: A PGEN whose MWOF has no level counts as a PGEN on its own, so a generating unit ignores it.
    cites: Table 9, row 9
    reading: 42
    skipped_before_window: true
    match: {code: MWOF, merged_with: PGEN}
    when: level > 0 and not given(target)
    then: {outcome: ignore}
