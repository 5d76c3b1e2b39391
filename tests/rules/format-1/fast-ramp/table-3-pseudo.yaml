table: pseudo
rows:
  - id: pfst
    says: When a FAST arrives, a PFST holds its level.
    cites: Example proposal, adding to Table 3
    match: {trigger: instruction, code: FAST}
    then: {create: PFST, at: arrival, hold: target, close_to: [anchor, fpn]}

  # These two are the inherited rows with FAST added to their lists.
  - id: pcod
    says: When new offers come into force, a PCOD renews the hold at their prices, unless it is above a limit.
    cites: Example proposal, amending Table 3, PCOD
    match: {trigger: new_offers}
    when: >-
      not with_instruction and previous not in ['MWOF', 'MXON', 'SYNC', 'PGEN', 'MXOF', 'DESY', 'FAST']
      and not previous_target > lowest_limit
    then: {create: PCOD, hold: target, close_to: [anchor, limit, fpn]}

  - id: pisp
    says: At each period boundary, a PISP renews the hold, unless it is above a limit.
    cites: Example proposal, amending Table 3, PISP
    match: {trigger: period_boundary}
    when: >-
      not with_instruction and previous not in ['MWOF', 'MXON', 'SYNC', 'PGEN', 'MXOF', 'DESY', 'FAST']
      and not previous_target > lowest_limit
    then: {create: PISP, hold: target, close_to: [anchor, limit, fpn]}
