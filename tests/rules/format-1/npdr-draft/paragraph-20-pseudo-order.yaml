# yaml-language-server: $schema=../schemas/pseudo-order.json
table: pseudo-order
rows:
  - id: own
    before: pcod
    code: any
    says: An instruction's own pseudo instruction has this place in the order.
    cites: Appendix O, paragraph 20
    reading: 27
  - {id: pcod, after: poff}
