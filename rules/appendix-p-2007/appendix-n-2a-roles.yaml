# yaml-language-server: $schema=../schemas/schedule-roles.json
table: schedule-roles
kind: schedule-roles
title: Which units take part, and how
cites: Appendix N, N.2A, N.14B, N.21G and N.23A
rows:
  - id: not-used
    says: Error and Supplier Units take no part, nor do others that stand only for trades.
    cites: Appendix N, N.2A
    when: unit.unit_type in ['interconnector_error', 'supplier', 'assetless', 'trading']
    then: {role: none}
  - id: residual-ex-ante
    says: The Interconnector Residual Capacity Unit takes no part ex ante.
    cites: Appendix N, N.14B
    match: {run_type: ex-ante}
    when: unit.unit_type == 'interconnector_residual_capacity'
    then: {role: none}
  - id: price-taker
    says: The output of a unit that is not a Price Maker is not optimised.
    cites: Appendix N, N.1 and N.23
    when: not unit.price_maker
    then: {role: given}
  - id: interconnector
    says: An Interconnector Unit has no on or off times, and has pairs for each period.
    cites: Appendix N, N.21G(1) and N.23A(2)(a) to (c)
    when: unit.unit_type == 'interconnector'
    then: {role: continuous, offers: period}
  - id: storage
    says: A Pumped Storage Unit is committed, and has no pairs.
    cites: Appendix N, N.21G(2) and N.23A(2)(d)
    when: unit.storage
    then: {role: committed}
  - id: price-maker
    says: Any other Price Maker is committed, and has one set of pairs for the whole horizon.
    cites: Appendix N, N.21G(2) and N.23A(1)
    then: {role: committed, offers: day}
