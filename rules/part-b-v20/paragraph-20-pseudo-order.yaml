# yaml-language-server: $schema=../schemas/pseudo-order.json
table: pseudo-order
kind: pseudo-order
title: The order of pseudo instructions at one time, of which only the last is profiled
cites: Appendix O, paragraph 20
rows:
  - {id: pcod, code: PCOD, says: A PCOD has this place in the order., cites: 'Appendix O, paragraph 20', reading: 27}
  - {id: pisp, code: PISP, says: A PISP has this place in the order., cites: 'Appendix O, paragraph 20', reading: 27}
  - {id: poff, code: POFF, says: A POFF has this place in the order., cites: 'Appendix O, paragraph 20', reading: 27}
  - id: own
    code: any
    says: An instruction's own pseudo instruction has this place in the order.
    cites: Appendix O, paragraph 20
    reading: 27
    unreachable: >-
      It comes last, so the others still find its real instruction to be the preceding one, and Table 3 does not
      create them.
