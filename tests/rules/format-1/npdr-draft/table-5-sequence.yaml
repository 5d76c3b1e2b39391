# yaml-language-server: $schema=../schemas/validation.json
table: sequence
rows:
  - id: desy-before-msg
    before: repeated-sync
    says: A DESY that comes before a start reaches Minimum Stable Generation wipes out the SYNC.
    cites: Table 5, SYNC then DESY
    reading: 10
    match: {previous: SYNC, code: DESY}
    when: level < unit.minimum_stable_generation
    look_back: {to: SYNC, within: earlier.arrival - earlier.time}
    then: {cancel_earlier: true}
