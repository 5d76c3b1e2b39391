table: suitability
rows:
  - id: fast-needs-a-unit-that-ramps
    says: A FAST to a unit that moves in steps is ignored.
    cites: Example proposal, adding to Table 1
    match: {code: FAST}
    when: unit.stepwise
    then: {outcome: ignore, warn: true}
