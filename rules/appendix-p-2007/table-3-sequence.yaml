# yaml-language-server: $schema=../schemas/validation.json
table: sequence
kind: validation
title: An instruction against the ones before it
cites: Appendix P, P.13, Tables 3 and 4
# Table 4, for pumped storage, has the same rows as Table 3.
# Before a run with no saved state, P.11 takes the latest target as it stands, so most rows here are skipped.
rows:
  - id: repeated-sync
    says: A second SYNC in a row is ignored.
    cites: Tables 3 and 4, SYNC then SYNC
    skipped_before_window: true
    match: {previous: SYNC, code: SYNC}
    then: {outcome: ignore, warn: true}
  - id: repeated-desy
    says: A second DESY in a row is ignored.
    cites: Tables 3 and 4, DESY then DESY
    skipped_before_window: true
    match: {previous: DESY, code: DESY}
    then: {outcome: ignore}
  - id: repeated-trip
    says: A second TRIP in a row is ignored.
    cites: Tables 3 and 4, TRIP then TRIP
    skipped_before_window: true
    match: {previous: TRIP, code: TRIP}
    then: {outcome: ignore}
  - id: failed-start
    says: A FAIL soon after a SYNC wipes out the SYNC and everything since.
    cites: Tables 3 and 4, SYNC then FAIL within the hour
    reading: 9
    match: {code: FAIL}
    look_back: {to: SYNC, within: fail_window}
    then: {cancel_earlier: true, outcome: ignore}
  - id: late-fail
    says: A FAIL that comes too long after the SYNC is ignored, and the start stands.
    cites: Tables 3 and 4, SYNC then FAIL after the hour
    reading: 9
    match: {code: FAIL}
    when: "'SYNC' in earlier_codes"
    then: {outcome: ignore}
  - id: unmatched-fail
    says: A FAIL with no SYNC before it is ignored.
    cites: Tables 3 and 4, FAIL then SYNC
    reading: 9
    match: {code: FAIL}
    then: {outcome: ignore}
