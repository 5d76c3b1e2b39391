# yaml-language-server: $schema=../schemas/merge.json
table: merge
kind: merge
title: Two instructions at one effective time
cites: Appendix O, paragraph 22, Table 4
# A pair merges in either order, so one row here stands for both of the Code's. With `also_merges_results`, a row also takes
# the result of an earlier merge, so SYNC, PGEN and MWOF(x) together are SYNC(x).
rows:
  - id: mwof-with-sync
    says: A MWOF gives its level to a SYNC.
    cites: Table 4, rows 1 and 2
    reading: 6
    pair: [MWOF, SYNC]
    result: SYNC
    level_from: MWOF
    also_merges_results: true
  - id: mwof-with-desy
    says: A MWOF gives its level to a DESY.
    cites: Table 4, rows 3 and 4
    reading: 6
    pair: [MWOF, DESY]
    result: DESY
    level_from: MWOF
    also_merges_results: true
  - id: mwof-with-pgen
    says: A MWOF takes in a PGEN, and remembers it.
    cites: Table 4, rows 5 and 6
    reading: [6, 30]
    pair: [MWOF, PGEN]
    result: MWOF
    level_from: MWOF
    also_merges_results: true
  - id: pump-with-any
    says: A PUMP takes in everything else at its time.
    cites: Table 4, rows 7 and 8
    reading: 31
    pair: [any, PUMP]
    result: PUMP
    level_from: any
    also_merges_results: true
  - id: mwof-with-curl
    says: A MWOF gives its level to a CURL.
    cites: Table 4, row 9
    reading: 6
    pair: [MWOF, CURL]
    result: CURL
    level_from: MWOF
    also_merges_results: true
  - id: mwof-with-crlo
    says: A CRLO takes in a MWOF.
    cites: Table 4, row 10
    reading: 6
    pair: [MWOF, CRLO]
    result: CRLO
    level_from: MWOF
    also_merges_results: true
  - id: mwof-with-locl
    says: A MWOF gives its level to a LOCL.
    cites: Table 4, row 11
    reading: 6
    pair: [MWOF, LOCL]
    result: LOCL
    level_from: MWOF
    also_merges_results: true
  - id: mwof-with-lclo
    says: A LCLO takes in a MWOF.
    cites: Table 4, row 12
    reading: 6
    pair: [MWOF, LCLO]
    result: LCLO
    level_from: MWOF
    also_merges_results: true
