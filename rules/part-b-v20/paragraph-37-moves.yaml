# yaml-language-server: $schema=../schemas/validation.json
table: moves
kind: validation
title: Where each code sends the unit, and how
cites: Appendix O, paragraph 37
every_match: true
# An instruction that no row here gives a `move` follows the trajectories.
rows:
  - id: pump
    says: A PUMP goes to the unit's full pumping or charging demand, and stays there.
    cites: Appendix O, paragraph 37(a); Table 9, rows 6 and 10
    reading: [18, 31]
    match: {code: PUMP}
    then:
      set: {target: -abs(unit.storage_demand)}
  - id: sct
    says: An SCT acts as a MWOF to a very low level.
    cites: Appendix O, paragraph 37(b)
    reading: 31
    match: {code: SCT}
    then:
      set: {target: spinning_level}
  - id: scp
    says: An SCP does not move the unit.
    cites: Appendix O, paragraphs 25 and 37(c)
    match: {code: SCP}
    then: {outcome: ignore}
  - id: trip
    says: A TRIP drops the unit to 0 MW at once.
    cites: Appendix O, paragraph 37(d)
    match: {code: TRIP}
    then:
      set: {target: 0}
      move: {by: step}
  - id: curtailment
    says: A CURL sets the curtailment limit, beside any constraint.
    cites: Appendix O, paragraph 37(e)
    reading: 20
    match: {code: CURL}
    then:
      limit: {replaces: [CURL]}
  - id: constraint
    says: A LOCL sets the constraint limit, beside any curtailment.
    cites: Appendix O, paragraph 37(e)
    reading: 20
    match: {code: LOCL}
    then:
      limit: {replaces: [LOCL]}
  - id: curtailment-ends
    says: A CRLO lifts the curtailment alone.
    cites: Appendix O, paragraph 37(e)
    match: {code: CRLO}
    then: {release: [CURL]}
  - id: constraint-ends
    says: A LCLO lifts the constraint alone.
    cites: Appendix O, paragraph 37(e)
    match: {code: LCLO}
    then: {release: [LOCL]}
  - id: mxon
    says: A MXON moves in one straight line at the last Ramp Up Rate.
    cites: Appendix O, paragraph 37(f)
    reading: 17
    match: {code: MXON}
    when: not before_window
    then:
      move: {by: line, rate: 'first(last(unit.ramp_up_rate_N), unit.maximum_ramp_up_rate)'}
  - id: mxof
    says: A MXOF moves in one straight line at Ramp Down Rate 1.
    cites: Appendix O, paragraph 37(g)
    reading: 17
    match: {code: MXOF}
    when: not before_window
    then:
      move: {by: line, rate: 'first(unit.ramp_down_rate_1, unit.maximum_ramp_down_rate)'}
  - id: sync-reaches-msg
    says: >-
      No start stops short of Minimum Stable Generation, except that a storage unit whose SYNC came with a MWOF of 0
      stays at 0 MW, ready to pump.
    cites: Table 6, footnote 1; Table 9, row 1
    reading: 7
    match: {code: SYNC}
    when: target < unit.minimum_stable_generation and not (unit.storage and target == 0 and 'MWOF' in merged_with)
    then:
      set: {target: unit.minimum_stable_generation}
  - id: desy-reaches-zero
    says: Every DESY ends at 0 MW, even where Table 8 does not apply.
    cites: Appendix O, paragraph 37(a); Table 6, footnote 2
    reading: 7
    match: {code: DESY}
    when: target != 0
    then:
      set: {target: 0}
  - id: pgen
    says: A PGEN that brings no level goes to Minimum Stable Generation.
    cites: Table 2, PGEN; Table 9, row 17
    reading: [30, 42]
    when: code == 'PGEN' or ('PGEN' in merged_with and not given(target))
    match: {code: [PGEN, MWOF]}
    then:
      set: {target: unit.minimum_stable_generation}
      add_label: starts-generating
  - id: last-mwof
    says: The level of a MWOF is kept for a later MXOF. One that was merged counts, and so does a SYNC on its own.
    cites: Appendix O, paragraph 37(g)
    reading: 17
    match: {code: [MWOF, SYNC, DESY]}
    when: code in ['MWOF', 'SYNC'] or 'MWOF' in merged_with
    then:
      remember: {last_mwof_level: target}
