# yaml-language-server: $schema=../schemas/tie-breaks.json
table: tie-breaks
kind: tie-breaks
title: Pairs with the same price
cites: Appendix N, N.21H
rows:
  - id: priority
    says: With Priority Dispatch, the price falls by a random part of the Tie-Breaking Adder.
    cites: Appendix N, N.21H(1)
    when: unit.priority_dispatch and unit.unit_type != 'interconnector'
    then: {price: price - random * tie_breaking_adder}
  - id: no-priority
    says: For any other unit it rises by such a part.
    cites: Appendix N, N.21H(2)
    then: {price: price + random * tie_breaking_adder}
