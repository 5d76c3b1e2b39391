# yaml-language-server: $schema=../schemas/schedule-ramps.json
table: schedule-ramps
kind: schedule-ramps
title: Single Ramp Rates
cites: Appendix N, N.21A and N.21B
rows:
  - id: interconnector
    says: An Interconnector Unit's own rate is too high to bind.
    cites: Appendix N, N.21A(5) and N.21B(5)
    when: unit.unit_type == 'interconnector'
    then: {ramp: 99999.9 * period_minutes}
  - id: no-range
    says: A unit with no range to cross needs no rate.
    cites: Appendix N, N.21A(1) and N.21B(1)
    when: highest_maximum <= max(lowest_minimum, 0)
    then: {}
  - id: demand-side-up
    says: A Demand Side Unit moves up at its Maximum Ramp Up Rate.
    cites: Appendix N, N.21A(4)
    match: {direction: up}
    when: unit.unit_type == 'demand_side' and given(unit.maximum_ramp_up_rate)
    then: {ramp: unit.maximum_ramp_up_rate * period_minutes}
  - id: storage-up
    says: >-
      A Pumped Storage Unit generates more at its average rate between 0 MW and its availability. Pumping has no limit.
    cites: Appendix N, N.21A(2) and (3)
    match: {direction: up}
    when: given(unit.ramp_up_rate_N) and unit.storage
    then:
      ramp: highest_maximum / (ramp_time + dwell_time) * period_minutes
      climb:
        from: 0
        to: highest_maximum
        rates: unit.ramp_up_rate_N
        break_points: unit.ramp_up_break_point_N
        dwell_at: unit.dwell_time_trigger_point_N
        dwell_for: unit.dwell_time_N
  - id: up
    says: Any other unit moves up at its average rate over its Output Range, dwell times included.
    cites: Appendix N, N.21A(1)
    match: {direction: up}
    when: given(unit.ramp_up_rate_N)
    then:
      ramp: (highest_maximum - lowest_minimum) / (ramp_time + dwell_time) * period_minutes
      climb:
        from: lowest_minimum
        to: highest_maximum
        rates: unit.ramp_up_rate_N
        break_points: unit.ramp_up_break_point_N
        dwell_at: unit.dwell_time_trigger_point_N
        dwell_for: unit.dwell_time_N
  - id: demand-side-down
    says: A Demand Side Unit moves down at its Maximum Ramp Down Rate.
    cites: Appendix N, N.21B(4)
    match: {direction: down}
    when: unit.unit_type == 'demand_side' and given(unit.maximum_ramp_down_rate)
    then: {ramp: unit.maximum_ramp_down_rate * period_minutes}
  - id: storage-down
    says: >-
      A Pumped Storage Unit generates less at its average rate between 0 MW and its availability. Pumping has no limit.
    cites: Appendix N, N.21B(2) and (3)
    match: {direction: down}
    when: given(unit.ramp_down_rate_N) and unit.storage
    then:
      ramp: highest_maximum / (ramp_time + dwell_time) * period_minutes
      climb:
        from: 0
        to: highest_maximum
        rates: unit.ramp_down_rate_N
        break_points: unit.ramp_down_break_point_N
        dwell_at: unit.dwell_time_trigger_point_N
        dwell_for: unit.dwell_time_N
  - id: down
    says: Any other unit moves down at its average rate over its Output Range, dwell times included.
    cites: Appendix N, N.21B(1)
    match: {direction: down}
    when: given(unit.ramp_down_rate_N)
    then:
      ramp: (highest_maximum - lowest_minimum) / (ramp_time + dwell_time) * period_minutes
      climb:
        from: lowest_minimum
        to: highest_maximum
        rates: unit.ramp_down_rate_N
        break_points: unit.ramp_down_break_point_N
        dwell_at: unit.dwell_time_trigger_point_N
        dwell_for: unit.dwell_time_N
  - id: no-rates
    says: A unit with no ramp rates for a direction has no limit that way, nor on its start or stop.
    cites: Appendix N, N.21A and N.21B
    then: {warn: true}
