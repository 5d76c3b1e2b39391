# yaml-language-server: $schema=../schemas/outturn-checks.json
table: outturn-data
kind: outturn-checks
title: Outturn Data, by the limits on the forecasts of it
cites: D.4.2.8 to D.4.2.12
# These paragraphs bind the forecasts and not the outturn, so the rows only warn.
rows:
  - id: negative
    says: An availability or a Minimum Stable Generation is negative. Correct its sign.
    cites: D.4.2.8 and D.4.2.10
    columns: [outturn_availability, secondary_availability, outturn_minimum_stable_generation]
    when: value < 0
    then: {severity: warning}
  - id: minimum-output
    says: A unit without storage has a Minimum Output other than zero. Correct it, or the unit's type.
    cites: D.4.2.9 and D.4.2.12
    columns: [outturn_minimum_output]
    when: given(value) and value != 0 and not unit.storage
    then: {severity: warning}
