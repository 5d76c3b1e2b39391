# yaml-language-server: $schema=../schemas/balance.json
table: balance
rows:
  - id: psyn-after-desy
    says: A PSYN outlived a DESY, and holds Minimum Stable Generation while the unit is instructed off.
    cites: Table 3, PSYN
    reading: 25
    match: {last: PSYN}
    then: {}
