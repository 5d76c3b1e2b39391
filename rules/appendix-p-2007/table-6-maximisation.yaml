# yaml-language-server: $schema=../schemas/validation.json
table: maximisation
kind: validation
title: Maximisation
cites: Appendix P, P.13, Table 6
rows:
  - id: starts
    says: A MXON starts a maximisation, and heads for the Short Term Maximisation Capability.
    cites: Table 6, row 1; P.11(8)(f)
    match: {code: MXON}
    then:
      set: {target: unit.short_term_maximisation_capability}
      remember: {maximising: true}
  - id: ended-by-mwof
    says: A MWOF ends the maximisation, and the unit heads for the new level.
    cites: Table 6, row 2; P.13(a)
    match: {code: MWOF}
    when: memory.maximising
    then:
      remember: {maximising: false}
  - id: ended-by-mxof
    says: A MXOF ends the maximisation, and the unit returns to the level of its last MWOF.
    cites: Table 6, row 3; P.11(8)(g)
    reading: 17
    match: {code: MXOF}
    when: memory.maximising
    then:
      set:
        target: first(memory.last_mwof_level, starting_level)
      remember: {maximising: false}
  - id: ended-by-stopping
    says: A DESY ends the maximisation, as does anything else that stops the unit generating.
    cites: Appendix P, P.13(a)
    reading: 41
    match: {code: [DESY, TRIP, PUMP]}
    when: memory.maximising
    then:
      remember: {maximising: false}
  - id: nothing-to-end
    says: A MXOF with no maximisation under way is ignored.
    cites: Table 6, row 3
    reading: 32
    match: {code: MXOF}
    then: {outcome: ignore}
