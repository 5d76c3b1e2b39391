# yaml-language-server: $schema=../schemas/acceptances.json
table: acceptances
kind: acceptances
title: The Physical Notification Instruction Profile of each instruction
cites: Appendix O, paragraph 14, Table 2
# Step 1 follows the instruction until `step_1_ends`. Step 2 closes to the first of `close_to` that applies.
rows:
  - id: mwof
    says: A MWOF buys the move to its level, and any pause owed there, and then closes.
    cites: Table 2, MWOF
    reading: [22, 23]
    match: {code: MWOF}
    then:
      step_1_ends: latest(arrival, pause_end, effective_until)
      close_to: [fpn]
  - id: pgen
    says: A PGEN buys the move up to its level, and then closes.
    cites: Table 2, PGEN
    reading: [22, 23]
    match: {code: PGEN}
    then:
      step_1_ends: latest(arrival, pause_end, effective_until)
      close_to: [fpn]
  - id: mxon
    says: A MXON buys the move to the maximisation level, and then closes.
    cites: Table 2, MXON
    reading: [22, 23]
    match: {code: MXON}
    then:
      step_1_ends: latest(arrival, pause_end, effective_until)
      close_to: [fpn]
  - id: mxof
    says: A MXOF buys the move back, and then closes.
    cites: Table 2, MXOF
    reading: [22, 23]
    match: {code: MXOF}
    then:
      step_1_ends: latest(arrival, pause_end, effective_until)
      close_to: [fpn]
  - id: sync
    says: A SYNC buys the start and the Minimum On Time, and then closes.
    cites: Table 3, PSYN; Mod_15_18, explanation
    reading: [22, 23]
    match: {code: SYNC}
    then:
      step_1_ends: latest(arrival, pause_end, effective_until, time + hours(unit.minimum_on_time))
      close_to: [fpn]
  - id: desy
    says: A DESY sells the shutdown and a Minimum Off Time counted from the instruction, and then closes.
    cites: Table 3, PDES
    reading: [22, 23]
    match: {code: DESY}
    then:
      step_1_ends: latest(arrival, effective_until, time + hours(unit.minimum_off_time))
      close_to: [fpn]
  - id: trip
    says: A TRIP stays at 0 MW until the next entry on the timeline, and then closes.
    cites: Appendix O, paragraph 37(d)
    reading: [22, 23]
    match: {code: TRIP}
    then: {until_next_entry: true, close_to: [fpn]}
  - id: storage-modes
    says: A PUMP or SCT heads for its level until the next entry on the timeline, and then closes.
    cites: Appendix O, paragraph 37(a) and (b)
    reading: 22
    match: {code: [PUMP, SCT]}
    then: {until_next_entry: true, close_to: [fpn]}
  - id: limit
    says: Limits of both kinds share one acceptance, which follows the lower until none is left.
    cites: Appendix O, paragraph 37(e)
    reading: [28, 44]
    match: {code: [CURL, LOCL]}
    then: {until_released: true, shared: true}
