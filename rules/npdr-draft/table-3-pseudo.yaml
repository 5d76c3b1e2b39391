# yaml-language-server: $schema=../schemas/pseudo.json
table: pseudo
rows:
  - id: pmwo
    says: When a MWOF arrives, a PMWO holds its level.
    cites: Table 3, PMWO; Table 8, PMWO
    reading: [27, 30]
    match: {trigger: instruction, code: MWOF}
    when: "'starts-generating' not in labels"
    then: {create: PMWO, at: arrival, hold: target, close_to: [{profile_of: SYNC}, open_limit, fpn]}
  - id: pcod
    says: When new offers come into force, a PCOD renews the hold at their prices, unless it is above a limit.
    cites: Table 3, PCOD; Table 8, PCOD
    reading: [26, 27, 33]
    match: {trigger: new_offers}
    when: >-
      not with_instruction and previous not in ['MWOF', 'MXON', 'SYNC', 'PGEN', 'MXOF', 'DESY']
      and not previous_target > lowest_limit
    then: {create: PCOD, hold: target, close_to: [{profile_of: SYNC}, open_limit, fpn]}
  - id: pisp
    says: At each period boundary, a PISP renews the hold, unless it is above a limit.
    cites: Table 3, PISP; Table 8, PISP
    reading: [26, 27, 33]
    match: {trigger: period_boundary}
    when: >-
      not with_instruction and previous not in ['MWOF', 'MXON', 'SYNC', 'PGEN', 'MXOF', 'DESY']
      and not previous_target > lowest_limit
    then: {create: PISP, hold: target, close_to: [{profile_of: SYNC}, open_limit, fpn]}
