# yaml-language-server: $schema=../schemas/pseudo.json
table: pseudo
amend:
  - id: pmwo
    then: {close_to: [{profile_of: SYNC}, open_limit, fpn]}
  - id: pcod
    says: When new offers come into force, a PCOD renews the hold at their prices, unless it is above a limit.
    reading: [26, 27, 33]
    when: >-
      not with_instruction and previous not in ['MWOF', 'MXON', 'SYNC', 'PGEN', 'MXOF', 'DESY']
      and not previous_target > lowest_limit
    then: {close_to: [{profile_of: SYNC}, open_limit, fpn]}
  - id: pisp
    says: At each period boundary, a PISP renews the hold, unless it is above a limit.
    reading: [26, 27, 33]
    when: >-
      not with_instruction and previous not in ['MWOF', 'MXON', 'SYNC', 'PGEN', 'MXOF', 'DESY']
      and not previous_target > lowest_limit
    then: {close_to: [{profile_of: SYNC}, open_limit, fpn]}
