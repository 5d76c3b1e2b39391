# yaml-language-server: $schema=../schemas/order.json
table: order
kind: order
title: The order of validation
cites: Appendix O, paragraph 17
# Paragraph 18 heads the Code's list. It concerns pseudo instructions alone: see paragraph-16-cancellation.yaml.
rows:
  - id: latest-mwof
    says: Among the MWOFs at one time, the last issued stay.
    cites: Appendix O, paragraphs 17 and 19
    apply: latest-mwof
  - id: largest-mwof
    says: Of those, one is chosen by level.
    cites: Appendix O, paragraphs 17 and 21
    apply: largest-mwof
  - id: merge
    says: Pairs at one time are merged.
    cites: Appendix O, paragraphs 17 and 22
    apply: merge
  - id: latest-issue
    says: Of all that remain at one time, the last issued stay.
    cites: Appendix O, paragraphs 17 and 19
    apply: latest-issue
  - id: precedence
    says: The survivors are put in order by code.
    cites: Appendix O, paragraphs 17 and 19
    reading: 5
    apply: precedence
  - id: lag
    says: Its lag is found first, since it meets the level that the unit has when it acts.
    cites: Appendix O, paragraph 38
    reading: 47
    apply: lag
  - id: suitability
    says: An instruction must suit the kind of unit.
    cites: Appendix O, paragraphs 13 and 37(e)
    apply: suitability
  - id: level
    says: Each instruction is checked against the level at which it finds the unit.
    cites: Appendix O, paragraphs 17 and 32(d)
    reading: [3, 5]
    when: not unit.storage
    apply: level
  - id: storage-level
    says: Storage units have their own table for that check.
    cites: Appendix O, paragraphs 17, 25 and 32(d)
    reading: [3, 5]
    when: unit.storage
    apply: storage-level
  - id: sequence
    says: Then it is checked against what came before it.
    cites: Appendix O, paragraphs 17 and 23
    reading: [3, 5]
    apply: sequence
  - id: targets
    says: Its target is checked.
    cites: Appendix O, paragraphs 17 and 23
    apply: targets
  - id: maximisation
    says: Maximisation starts or ends.
    cites: Appendix O, paragraphs 17, 23 and 24
    apply: maximisation
  - id: moves
    says: Some codes move the unit in a way of their own.
    cites: Appendix O, paragraph 37
    apply: moves
