# yaml-language-server: $schema=../schemas/reversal.json
table: reversal
kind: reversal
title: A move in the other direction during a soak or dwell
cites: Appendix O, paragraphs 27 to 29
rows:
  - id: turning-back
    says: A unit that is told to turn back does so at once, and owes no more of its soak or dwell.
    cites: Appendix O, paragraphs 27 to 29
    reading: 15
    then: {pause: cancel}
