# yaml-language-server: $schema=../schemas/profiling.json
table: profiling
kind: profiling
title: Which units are profiled, and how
cites: Appendix O, paragraphs 6 and 37(e); F.2.4
rows:
  - id: interconnector
    says: >-
      An interconnector is at the level that the system operator submits, and so are its residual capacity unit and
      its error unit. A residual capacity unit that has trades but no such level has an unknown quantity.
    cites: F.2.4.6 to F.2.4.8
    reading: 59
    when: >-
      (unit.unit_type in ['interconnector', 'interconnector_error', 'interconnector_residual_capacity']
      and 'interconnector_dispatch_mw' in supplied)
      or (unit.unit_type == 'interconnector_residual_capacity'
      and ('trade_offer_mwh' in supplied or 'trade_bid_mwh' in supplied))
    then: {profiled: default_level_only, default_level: interconnector_dispatch_mw}
  - id: no-plant
    says: Trading and interconnector units are not profiled. Any quantity that they have comes from the system operator.
    cites: Appendix O, paragraph 6; F.2.4.6 and F.2.4.7
    when: >-
      unit.unit_type in ['assetless', 'trading', 'supplier', 'interconnector', 'interconnector_error',
      'interconnector_residual_capacity']
    then: {profiled: never}
  - id: under-limits
    says: With no limit in force, the unit is taken to have been told to produce what was metered.
    cites: Appendix O, paragraph 37(e)
    reading: [20, 28]
    when: unit.stepwise and (unit.controllable or unit.dispatchable)
    then:
      motion: steps
      limits: own_acceptances
      default_level: meter
      baseline: first(availability, fpn) if unit.follows_availability else first(fpn, availability)
      under_limit: min(target, availability)
  - id: follows-its-fpn
    says: A priority unit that cannot be controlled is not profiled. It follows its availability, or else its FPN.
    cites: Appendix O, paragraph 6; F.2.4.4
    reading: 20
    when: unit.stepwise and unit.priority_dispatch
    then:
      profiled: default_level_only
      default_level: first(availability, fpn)
  - id: beyond-control
    says: Any other unit that can be neither dispatched nor controlled has no Dispatch Quantity.
    cites: Appendix O, paragraph 6
    when: unit.stepwise
    then: {profiled: never}
  - id: dispatchable
    says: A dispatchable unit moves along its Operating Trajectories, and its acceptances start from its FPN.
    cites: Appendix O, paragraphs 2, 26 and 31
    then: {motion: trajectories, baseline: fpn}
