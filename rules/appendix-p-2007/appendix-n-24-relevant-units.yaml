# yaml-language-server: $schema=../schemas/relevant-units.json
table: relevant-units
kind: relevant-units
title: The price makers whose costs Uplift recovers
cites: Appendix N, N.24A and N.36
rows:
  - id: storage
    says: A Pumped Storage Unit has no Cost of Running, and its output does not count.
    cites: Appendix N, N.24A(11) and N.36
    when: unit.storage
    then: {relevant: false}
  - id: interconnector
    says: Nor has an Interconnector Unit.
    cites: Appendix N, N.24A(9) and N.36
    when: unit.unit_type == 'interconnector'
    then: {relevant: false}
  - id: other-price-makers
    says: Every other price maker is relevant, Demand Side Units among them.
    cites: Appendix N, N.24A and N.37(8)
    then: {relevant: true}
