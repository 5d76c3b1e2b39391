# yaml-language-server: $schema=../schemas/acceptances.json
table: acceptances
# The latest SYNC's profile takes a closing that would otherwise undo the Minimum On Time.
rows:
  - id: sync-with-mwof
    before: sync
    says: A SYNC with a MWOF above Minimum Stable Generation gives two acceptances on one start.
    cites: Table 6, SYNC not at Minimum Stable Generation
    reading: 24
    match: {code: SYNC, labels: keeps-its-mwof}
    then:
      split:
        - {as: SYNC, target: unit.minimum_stable_generation}
        - {as: MWOF, target: target}
  - id: sync-above-msg
    before: sync
    says: A SYNC whose own level is above Minimum Stable Generation gives two acceptances on one start.
    cites: Table 2, SYNC, Step 3
    reading: 24
    match: {code: SYNC}
    when: target > unit.minimum_stable_generation
    then:
      split:
        - {as: SYNC, target: unit.minimum_stable_generation}
        - {as: MWOF, target: target}
amend:
  - id: mwof
    says: A MWOF buys the move to its level, and any pause owed there, and closes to a SYNC that still holds, or the FPN.
    then:
      close_to: [{profile_of: SYNC}, fpn]
  - id: pgen
    says: A PGEN buys the move up to its level, and closes to a SYNC that still holds, or the FPN.
    then:
      close_to: [{profile_of: SYNC}, fpn]
  - id: mxon
    says: A MXON buys the move to the maximisation level, and closes to a SYNC that still holds, or the FPN.
    then:
      close_to: [{profile_of: SYNC}, fpn]
  - id: mxof
    says: A MXOF buys the move back, and closes to a SYNC that still holds, or the FPN.
    then:
      close_to: [{profile_of: SYNC}, fpn]
  - id: sync
    says: A SYNC buys the start and the Minimum On Time, and then closes to the FPN. Others may close to it.
    cites: Table 2, SYNC, Steps 1 and 2
  - id: desy
    says: A DESY sells the shutdown and a Minimum Off Time counted from 0 MW, and then closes.
    then:
      step_1_ends: latest(arrival, effective_until, arrival + hours(unit.minimum_off_time))
  - id: trip
    says: A TRIP stays at 0 MW until the next instruction, real or pseudo, and then closes. None closes to an earlier SYNC.
    then: {bars_closing_to: SYNC}
  - id: limit
    says: Each kind of limit has its own acceptance. Once released, a higher open limit or hold still holds it down.
    cites: Appendix O, paragraph 37(e); Mod_15_18, Appendix B
    reading: [28, 60, 62]
    then:
      after_release:
        follows_another_if: other_target > target
        which: latest
        level: min(baseline, other_profile)
    remove: [then.shared]
