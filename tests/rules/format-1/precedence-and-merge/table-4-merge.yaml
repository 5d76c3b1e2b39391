table: merge
rows:
  - id: mwof-with-mxof
    says: A MWOF gives its level to a MXOF.
    cites: Example proposal, adding to Table 4
    pair: [MWOF, MXOF]
    result: MXOF
    level_from: MWOF
