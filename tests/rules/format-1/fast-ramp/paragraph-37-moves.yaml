table: moves
rows:
  - id: fast
    says: A FAST moves in one straight line, at the unit's fast rate or else the market's.
    cites: Example proposal, adding to paragraph 37
    match: {code: FAST}
    then:
      move: {by: line, rate: 'first(unit.fast_ramp_rate, fast_rate)'}
