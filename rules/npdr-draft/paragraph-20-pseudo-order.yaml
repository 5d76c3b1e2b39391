# yaml-language-server: $schema=../schemas/pseudo-order.json
table: pseudo-order
rows:
  - {id: own, before: pcod}
  - {id: pcod, after: poff}
