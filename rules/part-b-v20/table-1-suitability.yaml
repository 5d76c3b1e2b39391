# yaml-language-server: $schema=../schemas/validation.json
table: suitability
kind: validation
title: Instructions that do not suit the unit
cites: Appendix O, Table 1 and paragraph 37(e)
rows:
  - id: limit-needs-a-stepwise-unit
    says: A limit or release to a unit that moves along trajectories is ignored.
    cites: Table 1, rows 9 to 12
    reading: 39
    match: {code: WIND}
    when: not unit.stepwise
    then: {outcome: ignore, warn: true}
  - id: goop-needs-storage
    says: A GOOP to a unit that has no storage is ignored.
    cites: Table 1, rows 4 to 7
    reading: 39
    match: {code: GOOP}
    when: not unit.storage
    then: {outcome: ignore, warn: true}
  - id: mwof-needs-a-unit-that-takes-targets
    says: A MWOF on its own to a unit that takes only limits is ignored.
    cites: Appendix O, paragraph 37(e)
    reading: 20
    match: {code: MWOF}
    when: not unit.can_be_sent_to_a_level
    then: {outcome: ignore, warn: true}
  - id: stepwise-units-do-not-start-or-stop
    says: A start, stop, trip or maximisation of a unit that moves in steps is ignored.
    cites: Appendix O, paragraph 37(e)
    reading: 39
    match: {code: [SYNC, DESY, TRIP, FAIL, MXON, MXOF, GOOP]}
    when: unit.stepwise
    then: {outcome: ignore, warn: true}
  - id: negative-target-needs-storage
    says: Only a storage unit can be sent below 0 MW.
    cites: Appendix O, paragraphs 27 to 30
    reading: 18
    match: {code: [MWOF, CURL, LOCL]}
    when: target < 0 and not unit.storage
    then: {outcome: reject}
