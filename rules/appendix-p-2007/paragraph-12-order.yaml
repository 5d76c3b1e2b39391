# yaml-language-server: $schema=../schemas/order.json
table: order
kind: order
title: The order of validation
cites: Appendix P, P.11(3), P.12 and P.13
rows:
  - id: largest-mwof
    says: Among the MWOFs at one time, one is chosen by level.
    cites: Appendix P, P.12(b)
    apply: largest-mwof
  - id: merge
    says: Pairs at one time are merged.
    cites: Appendix P, P.12(c)
    apply: merge
  - id: latest-issue
    says: Of all that remain at one time, the last issued stay.
    cites: Appendix P, P.12(a)
    apply: latest-issue
  - id: precedence
    says: The survivors are put in order by code.
    cites: Appendix P, P.12(a)
    reading: 5
    apply: precedence
  - id: lag
    says: Its lag is found first, since it meets the level that the unit has when it acts.
    cites: Appendix P, P.11(9)
    reading: 47
    apply: lag
  - id: suitability
    says: An instruction must suit the kind of unit.
    cites: Appendix P, P.10 and P.11(8)(e)
    apply: suitability
  - id: sequence
    says: Each instruction is checked against what came before it.
    cites: Appendix P, P.13
    reading: 3
    apply: sequence
  - id: targets
    says: Its target is checked. The sequence is settled by now, whatever the level later makes of it.
    cites: Appendix P, P.13
    apply: targets
    ignored_still_counts: true
  - id: pump-readiness
    says: A PUMP needs an SCP before it.
    cites: Appendix P, P.13(b)
    apply: pump-readiness
  - id: level
    says: Only then is it checked against the level at which it finds the unit.
    cites: Appendix P, P.11(3)
    reading: 3
    when: not unit.storage
    apply: level
  - id: storage-level
    says: Storage units have their own table for that check.
    cites: Appendix P, P.11(3)
    reading: 3
    when: unit.storage
    apply: storage-level
  - id: maximisation
    says: Maximisation starts or ends, by an instruction that stands.
    cites: Appendix P, P.13
    apply: maximisation
  - id: moves
    says: Some codes move the unit in a way of their own.
    cites: Appendix P, P.11(8)
    apply: moves
