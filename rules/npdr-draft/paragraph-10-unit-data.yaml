# yaml-language-server: $schema=../schemas/unit-data.json
table: unit-data
rows:
  - id: takes-targets
    says: A unit that moves in steps is sent to a level too, if it has no Priority Dispatch.
    cites: Appendix O, paragraphs 2 and 37(e)
    reading: [20, 33]
    when: not unit.stepwise or not unit.priority_dispatch
    then:
      set: {can_be_sent_to_a_level: true}
