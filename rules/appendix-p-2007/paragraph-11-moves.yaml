# yaml-language-server: $schema=../schemas/validation.json
table: moves
kind: validation
title: Where each code sends the unit, and how
cites: Appendix P, P.11(8)
every_match: true
rows:
  - id: pump
    says: A PUMP steps at once to the unit's full pumping demand, and stays there.
    cites: Appendix P, P.11(8)(a); Table 8, rows 6 and 10
    reading: 18
    match: {code: PUMP}
    then:
      set: {target: -abs(unit.storage_demand)}
      move: {by: step}
  - id: sct
    says: An SCT acts as a MWOF to a very low level.
    cites: Appendix P, P.11(8)(b)
    reading: 31
    match: {code: SCT}
    then:
      set: {target: spinning_level}
  - id: scp
    says: An SCP does not move the unit.
    cites: Appendix P, P.11(8)(c)
    match: {code: SCP}
    then: {outcome: ignore}
  - id: trip
    says: A TRIP drops the unit to 0 MW at once.
    cites: Appendix P, P.11(8)(d)
    match: {code: TRIP}
    then:
      set: {target: 0}
      move: {by: step}
  - id: curtailment
    says: A CURL sets the curtailment limit, beside any constraint.
    cites: Appendix P, P.11(8)(e)
    reading: 20
    match: {code: CURL}
    then:
      limit: {replaces: [CURL]}
  - id: constraint
    says: A LOCL sets the constraint limit, beside any curtailment.
    cites: Appendix P, P.11(8)(e)
    reading: 20
    match: {code: LOCL}
    then:
      limit: {replaces: [LOCL]}
  - id: curtailment-ends
    says: A CRLO lifts the curtailment alone.
    cites: Appendix P, P.11(8)(e)
    match: {code: CRLO}
    then: {release: [CURL]}
  - id: constraint-ends
    says: A LCLO lifts the constraint alone.
    cites: Appendix P, P.11(8)(e)
    match: {code: LCLO}
    then: {release: [LOCL]}
  - id: mxon
    says: A MXON moves in one straight line at the last Ramp Up Rate.
    cites: Appendix P, P.11(8)(f)
    reading: 17
    match: {code: MXON}
    when: not before_window
    then:
      move: {by: line, rate: 'first(last(unit.ramp_up_rate_N), unit.maximum_ramp_up_rate)'}
  - id: mxof
    says: A MXOF moves in one straight line at Ramp Down Rate 1.
    cites: Appendix P, P.11(8)(g)
    reading: 17
    match: {code: MXOF}
    when: not before_window
    then:
      move: {by: line, rate: 'first(unit.ramp_down_rate_1, unit.maximum_ramp_down_rate)'}
  - id: sync-reaches-msg
    says: >-
      No start stops short of Minimum Stable Generation, except that a storage unit whose SYNC came with a MWOF of 0
      stays at 0 MW, ready to pump.
    cites: Table 5, footnote 1
    reading: 7
    match: {code: SYNC}
    when: target < unit.minimum_stable_generation and not (unit.storage and target == 0 and 'MWOF' in merged_with)
    then:
      set: {target: unit.minimum_stable_generation}
  - id: desy-reaches-zero
    says: Every DESY ends at 0 MW, even where Table 7 does not apply.
    cites: Appendix P, P.11(8)(a); Table 5, footnote 2
    reading: 7
    match: {code: DESY}
    when: target != 0
    then:
      set: {target: 0}
  - id: pgen
    says: A PGEN that brings no level goes to Minimum Stable Generation.
    cites: Table 8, row 17
    reading: [30, 42]
    match: {code: PGEN}
    when: "'MWOF' not in merged_with or not given(target)"
    then:
      set: {target: unit.minimum_stable_generation}
  - id: last-mwof
    says: The level of a MWOF is kept for a later MXOF. One that was merged counts, and so does a SYNC on its own.
    cites: Appendix P, P.11(8)(g)
    reading: 17
    match: {code: [MWOF, SYNC, DESY, PGEN]}
    when: code in ['MWOF', 'SYNC'] or 'MWOF' in merged_with
    then:
      remember: {last_mwof_level: target}
