# yaml-language-server: $schema=../schemas/profiling.json
table: profiling
kind: profiling
title: Which units are profiled, and how
cites: Appendix P, P.5, P.11(8)(e), P.20 and P.21
rows:
  - id: residual-capacity
    says: An Interconnector Residual Capacity Unit follows the sum of the system operator's imports and exports.
    cites: Appendix P, P.20 and P.21
    when: unit.unit_type == 'interconnector_residual_capacity'
    then: {profiled: default_level_only, default_level: interconnector_import + interconnector_export}
  - id: no-plant
    says: Other trading and interconnector units are not profiled.
    cites: Appendix P, P.5
    when: unit.unit_type in ['assetless', 'trading', 'supplier', 'interconnector', 'interconnector_error']
    then: {profiled: never}
  - id: under-limits
    says: With no limit in force, the unit is taken to have been told to produce what was metered.
    cites: Appendix P, P.11(8)(e)
    reading: 20
    when: unit.stepwise and (unit.controllable or unit.dispatchable)
    then:
      motion: steps
      limits: own_acceptances
      default_level: meter
      under_limit: min(target, availability)
  - id: beyond-control
    says: An Autonomous Generator Unit is not profiled.
    cites: Appendix P, P.5
    when: unit.stepwise
    then: {profiled: never}
  - id: dispatchable
    says: A dispatchable unit moves along its Operating Trajectories.
    cites: Appendix P, P.1 and P.14
    then: {motion: trajectories, baseline: fpn}
