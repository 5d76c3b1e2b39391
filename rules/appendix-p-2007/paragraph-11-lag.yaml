# yaml-language-server: $schema=../schemas/validation.json
table: lag
kind: validation
title: Lag Time
cites: Appendix P, P.11(9)
rows:
  - id: no-lag
    says: A SYNC, TRIP or FAIL acts at once.
    cites: Appendix P, P.11(9)
    match: {code: [SYNC, TRIP, FAIL]}
    then: {lag: 0}
  - id: lag
    says: Any other instruction acts after the Lag Time.
    cites: Appendix P, P.11(9)
    reading: 34
    then: {lag: lag_time}
