# yaml-language-server: $schema=../schemas/validation.json
table: sequence
kind: validation
title: An instruction against the ones before it
cites: Appendix O, paragraph 23, Table 5
# Before a run with no saved state, paragraph 32(b) takes the latest target as it stands, so most rows here are skipped.
rows:
  - id: repeated-sync
    says: A second SYNC in a row is ignored.
    cites: Table 5, SYNC then SYNC
    skipped_before_window: true
    match: {previous: SYNC, code: SYNC}
    then: {outcome: ignore, warn: true}
  - id: repeated-desy
    says: A second DESY in a row is ignored.
    cites: Table 5, DESY then DESY
    skipped_before_window: true
    match: {previous: DESY, code: DESY}
    then: {outcome: ignore}
  - id: repeated-trip
    says: A second TRIP in a row is ignored.
    cites: Table 5, TRIP then TRIP
    skipped_before_window: true
    match: {previous: TRIP, code: TRIP}
    then: {outcome: ignore}
    unreachable: A TRIP leaves the unit at 0 MW, where Tables 8 and 9 have already ignored the next one.
  - id: failed-start
    says: A FAIL soon after a SYNC wipes out the SYNC and everything since.
    cites: Table 5, SYNC then FAIL within the hour
    reading: 9
    match: {code: FAIL}
    look_back: {to: SYNC, within: fail_window}
    then: {cancel_earlier: true, outcome: ignore}
  - id: late-fail
    says: A FAIL that comes too long after the SYNC is ignored, and the start stands.
    cites: Table 5, SYNC then FAIL after the hour
    reading: 9
    match: {code: FAIL}
    when: "'SYNC' in earlier_codes"
    then: {outcome: ignore}
  - id: unmatched-fail
    says: A FAIL with no SYNC before it is ignored.
    cites: Table 5, FAIL then SYNC
    reading: 9
    match: {code: FAIL}
    then: {outcome: ignore}
