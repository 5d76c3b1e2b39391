# yaml-language-server: $schema=../schemas/pseudo.json
table: pseudo
rows:
  - id: psyn
    says: Once a start has reached Minimum Stable Generation, soaked there and run its Minimum On Time, a PSYN holds it.
    cites: Table 3, PSYN; Table 8, PSYN
    reading: [24, 27]
    match: {trigger: instruction, code: SYNC}
    when: not is_part_of_split
    then:
      create: PSYN
      at: latest(arrival, pause_end, time + hours(unit.minimum_on_time))
      hold: target
      close_to: [fpn]
  - id: pmwo
    says: When a MWOF arrives, a PMWO holds its level.
    cites: Table 3, PMWO; Table 8, PMWO
    reading: [27, 30]
    match: {trigger: instruction, code: MWOF}
    when: "'starts-generating' not in labels"
    then: {create: PMWO, at: arrival, hold: target, close_to: [{profile_of: SYNC}, fpn]}
  - id: pdes
    says: A Minimum Off Time after a DESY reaches 0 MW, a PDES holds the unit off.
    cites: Table 3, PDES; Table 8, PDES
    reading: 27
    match: {trigger: instruction, code: DESY}
    then:
      create: PDES
      at: latest(arrival, arrival + hours(unit.minimum_off_time))
      hold: target
      close_to: [{profile_of: SYNC}, fpn]
  - id: ppge
    says: When a PGEN arrives, a PPGE holds its level.
    cites: Table 3, PPGE; Table 9, rows 16 and 20
    reading: [27, 30]
    match: {trigger: instruction, labels: starts-generating}
    then: {create: PPGE, at: arrival, hold: target, close_to: [{profile_of: SYNC}, fpn]}
  - id: pmxn
    says: When a MXON arrives, a PMXN holds its level.
    cites: Table 3, PMXN; Table 8, PMXN
    reading: 27
    match: {trigger: instruction, code: MXON}
    then: {create: PMXN, at: arrival, hold: target, close_to: [{profile_of: SYNC}, fpn]}
  - id: pmxf
    says: When a MXOF arrives, a PMXF holds its level.
    cites: Table 3, PMXF; Table 8, PMXF
    reading: 27
    match: {trigger: instruction, code: MXOF}
    then: {create: PMXF, at: arrival, hold: target, close_to: [{profile_of: SYNC}, fpn]}
  - id: poff
    says: When the FPN rises from zero while the unit is held off, a POFF keeps it off.
    cites: Table 3, POFF; Table 8, POFF
    reading: [26, 27]
    match: {trigger: fpn_leaves_zero}
    when: >-
      not with_instruction and previous not in ['MWOF', 'MXON', 'SYNC', 'PGEN', 'MXOF', 'DESY']
      and target == 0 and level == 0
    then: {create: POFF, hold: 0, close_to: [{profile_of: SYNC}, fpn]}
  - id: pcod
    says: When new offers come into force, a PCOD renews the hold at their prices.
    cites: Table 3, PCOD; Table 8, PCOD
    reading: [26, 27]
    match: {trigger: new_offers}
    when: not with_instruction and previous not in ['MWOF', 'MXON', 'SYNC', 'PGEN', 'MXOF', 'DESY']
    then: {create: PCOD, hold: target, close_to: [{profile_of: SYNC}, fpn]}
  - id: pisp
    says: At each period boundary, a PISP renews the hold.
    cites: Table 3, PISP; Table 8, PISP
    reading: [26, 27]
    match: {trigger: period_boundary}
    when: not with_instruction and previous not in ['MWOF', 'MXON', 'SYNC', 'PGEN', 'MXOF', 'DESY']
    then: {create: PISP, hold: target, close_to: [{profile_of: SYNC}, fpn]}
