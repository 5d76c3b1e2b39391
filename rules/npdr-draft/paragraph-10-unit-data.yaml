# yaml-language-server: $schema=../schemas/unit-data.json
table: unit-data
amend:
  - id: takes-targets
    says: A unit that moves in steps is sent to a level too, if it has no Priority Dispatch.
    reading: [20, 33]
    when: not unit.stepwise or not unit.priority_dispatch
