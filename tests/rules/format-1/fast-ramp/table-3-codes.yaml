table: pseudo-codes
rows:
  - id: pfst
    code: PFST
    pseudo: true
    says: Keeps a unit at the level of its FAST.
    cites: Example proposal, adding to Table 3
