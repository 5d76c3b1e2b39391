# yaml-language-server: $schema=../schemas/balance.json
table: balance
rows:
  - id: psyn-after-desy
    before: limit-above-a-lower-one
    says: A PSYN outlived a DESY, and holds Minimum Stable Generation while the unit is instructed off.
    cites: Table 3, PSYN
    reading: 25
    match: {last: PSYN, instructed_target: 0}
    then:
      accounts_for: min(last_level, unit.minimum_stable_generation) - instructed_level
