# yaml-language-server: $schema=../schemas/acceptances.json
table: acceptances
# The anchor is the latest SYNC's profile. It takes a closing that would otherwise undo the Minimum On Time.
rows:
  - id: mwof
    says: A MWOF buys the move to its level, and any pause owed there, and closes to a SYNC that still holds, or the FPN.
    cites: Table 2, MWOF
    reading: [22, 23]
    match: {code: MWOF}
    then:
      until: latest(arrival, pause_end, effective_until)
      close_to: [anchor, fpn]
  - id: pgen
    says: A PGEN buys the move up to its level, and closes to a SYNC that still holds, or the FPN.
    cites: Table 2, PGEN
    reading: [22, 23]
    match: {code: PGEN}
    then:
      until: latest(arrival, pause_end, effective_until)
      close_to: [anchor, fpn]
  - id: mxon
    says: A MXON buys the move to the maximisation level, and closes to a SYNC that still holds, or the FPN.
    cites: Table 2, MXON
    reading: [22, 23]
    match: {code: MXON}
    then:
      until: latest(arrival, pause_end, effective_until)
      close_to: [anchor, fpn]
  - id: mxof
    says: A MXOF buys the move back, and closes to a SYNC that still holds, or the FPN.
    cites: Table 2, MXOF
    reading: [22, 23]
    match: {code: MXOF}
    then:
      until: latest(arrival, pause_end, effective_until)
      close_to: [anchor, fpn]
  - id: sync-with-mwof
    before: sync
    says: A SYNC with a MWOF above Minimum Stable Generation gives two acceptances on one start.
    cites: Table 6, SYNC not at Minimum Stable Generation
    reading: 24
    match: {code: SYNC, marks: keeps-its-mwof}
    then:
      split:
        - {as: SYNC, target: unit.minimum_stable_generation}
        - {as: MWOF, target: target}
  - id: sync-above-msg
    before: sync
    says: So does a SYNC that carries such a level itself.
    cites: Table 2, SYNC, Step 3
    reading: 24
    match: {code: SYNC}
    when: target > unit.minimum_stable_generation
    then:
      split:
        - {as: SYNC, target: unit.minimum_stable_generation}
        - {as: MWOF, target: target}
  - id: sync
    says: A SYNC buys the start and the Minimum On Time, and then closes to the FPN. Others may close to it.
    cites: Table 2, SYNC, Steps 1 and 2
    reading: [22, 23]
    match: {code: SYNC}
    then:
      until: latest(arrival, pause_end, effective_until, time + hours(unit.minimum_on_time))
      close_to: [fpn]
      anchor: set
  - id: desy
    says: A DESY sells the shutdown and a Minimum Off Time counted from 0 MW, and then closes.
    cites: Table 3, PDES
    reading: [22, 23]
    match: {code: DESY}
    then:
      until: latest(arrival, effective_until, arrival + hours(unit.minimum_off_time))
      close_to: [fpn]
  - id: trip
    says: A TRIP ends the SYNC's claim, stays at 0 MW until the next entry on the timeline, and then closes.
    cites: Appendix O, paragraph 37(d)
    reading: [22, 23]
    match: {code: TRIP}
    then: {until_next_entry: true, close_to: [fpn], anchor: clear}
  - id: limit
    says: Each kind of limit has its own acceptance. Once released, it is still held down by a higher one that is open.
    cites: Appendix O, paragraph 37(e); Mod_15_18, Appendix B
    reading: [28, 60]
    match: {code: [CURL, LOCL]}
    then: {until_released: true, held_down_if: other_target > target}
