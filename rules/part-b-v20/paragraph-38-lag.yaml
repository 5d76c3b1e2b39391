# yaml-language-server: $schema=../schemas/validation.json
table: lag
kind: validation
title: Lag Time
cites: Appendix O, paragraph 38
rows:
  - id: no-lag
    says: A SYNC, TRIP or FAIL acts at once.
    cites: Appendix O, paragraph 38
    match: {code: [SYNC, TRIP, FAIL]}
    then: {lag: 0}
  - id: lag
    says: Any other instruction acts after the Lag Time.
    cites: Appendix O, paragraph 38
    reading: 34
    then: {lag: lag_time}
