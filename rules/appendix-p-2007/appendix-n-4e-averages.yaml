# yaml-language-server: $schema=../schemas/schedule-averages.json
table: schedule-averages
kind: schedule-averages
title: Time-weighted outturn data
cites: Appendix N, N.4E
rows:
  - id: outturn
    says: Each outturn value counts for as long as it applies. Where no minimum is declared, the registered one applies.
    cites: Appendix N, N.4E(1) to (3)
    then:
      average_availability: outturn.outturn_availability
      average_minimum_stable_generation: first(outturn.outturn_minimum_stable_generation, unit.minimum_stable_generation)
      average_minimum_output: first(outturn.outturn_minimum_output, unit.minimum_output)
