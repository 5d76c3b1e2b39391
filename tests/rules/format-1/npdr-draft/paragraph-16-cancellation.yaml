# yaml-language-server: $schema=../schemas/cancellation.json
table: cancellation
rows:
  - id: limits-cancel-nothing
    before: same-time
    says: A limit or release leaves pseudo instructions alone.
    cites: Appendix O, paragraph 18
    reading: 25
    match: {code: WIND}
    then: {outcome: keep}
  - id: psyn-survives-desy
    after: same-time
    says: A PSYN is still created if a DESY comes after the start has reached Minimum Stable Generation.
    cites: Table 3, PSYN
    reading: 25
    match: {pseudo: PSYN, code: DESY}
    when: time >= parent_arrival
    then: {outcome: keep}
