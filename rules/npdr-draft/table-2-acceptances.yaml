# yaml-language-server: $schema=../schemas/acceptances.json
table: acceptances
rows:
  - id: mwof
    says: A MWOF buys the move to its level, and any pause owed there, and closes to a SYNC, a limit or the FPN.
    cites: Table 2, MWOF
    reading: [22, 23]
    match: {code: MWOF}
    then:
      step_1_ends: latest(arrival, pause_end, effective_until)
      close_to: [{profile_of: SYNC}, open_limit, fpn]
