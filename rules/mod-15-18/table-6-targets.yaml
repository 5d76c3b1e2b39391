# yaml-language-server: $schema=../schemas/validation.json
table: targets
rows:
  - id: sync-at-msg
    after: sync-in-restricted-range
    says: A MWOF to Minimum Stable Generation adds nothing to its SYNC, which has the one acceptance.
    cites: Table 6, SYNC at Minimum Stable Generation
    reading: 24
    match: {code: SYNC, merged_with: MWOF}
    when: target == unit.minimum_stable_generation
    then: {outcome: profile}
  - id: sync-beyond-msg
    after: sync-at-msg
    says: A MWOF to a higher level than that keeps an acceptance of its own beside the SYNC's.
    cites: Table 6, SYNC not at Minimum Stable Generation
    reading: 24
    match: {code: SYNC, merged_with: MWOF}
    when: target > unit.minimum_stable_generation
    then: {add_label: keeps-its-mwof}
