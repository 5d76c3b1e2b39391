table: acceptances
rows:
  - id: fast
    says: A FAST buys the move to its level, and closes at the unit's ordinary rates.
    cites: Example proposal, adding to Table 2
    match: {code: FAST}
    then:
      until: latest(arrival, effective_until)
      close_to: [anchor, fpn]
