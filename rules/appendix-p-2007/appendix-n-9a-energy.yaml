# yaml-language-server: $schema=../schemas/schedule-energy.json
table: schedule-energy
kind: schedule-energy
title: Energy Limits
cites: Appendix N, N.9A, N.13E, N.18A and N.21D
rows:
  - id: ex-ante
    says: Ex ante, the Energy Limit is as submitted. The overlap is allowed the unit's factor times as much.
    cites: Appendix N, N.18A and N.21D
    match: {run_type: ex-ante}
    when: given(unit.energy_limit)
    then:
      day: unit.energy_limit
      from: hours(unit.energy_limit_from)
      to: hours(unit.energy_limit_to)
      overlap_share: unit.energy_limit_factor
  - id: ex-post
    says: Ex post, it is the latest that was submitted, or what was metered if that is more.
    cites: Appendix N, N.9A, N.13E and N.21D
    when: given(unit.energy_limit)
    then:
      day: max(first(unit.revised_energy_limit, unit.energy_limit), day_metered_mwh)
      from: hours(unit.energy_limit_from)
      to: hours(unit.energy_limit_to)
      overlap_share: unit.energy_limit_factor
