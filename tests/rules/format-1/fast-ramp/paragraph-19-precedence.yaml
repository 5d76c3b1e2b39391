table: precedence
rows:
  - id: fast
    after: mwof
    code: FAST
    says: A FAST follows a MWOF at the same time, and so overrides it.
    cites: Example proposal, amending paragraph 19
