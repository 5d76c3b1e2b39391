# yaml-language-server: $schema=../schemas/merge.json
table: merge
kind: merge
title: Two instructions at one effective time
cites: Appendix P, P.12(c), Table 2
rows:
  - id: mwof-with-sync
    says: A MWOF gives its level to a SYNC.
    cites: Table 2, rows 1 and 2
    reading: 6
    pair: [MWOF, SYNC]
    result: SYNC
    level_from: MWOF
  - id: mwof-with-desy
    says: A MWOF gives its level to a DESY.
    cites: Table 2, rows 3 and 4
    reading: 6
    pair: [MWOF, DESY]
    result: DESY
    level_from: MWOF
  - id: mwof-with-pgen
    says: A MWOF gives its level to a PGEN.
    cites: Table 2, rows 5 and 6
    reading: 6
    pair: [MWOF, PGEN]
    result: PGEN
    level_from: MWOF
