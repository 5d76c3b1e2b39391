# yaml-language-server: $schema=../schemas/periods.json
table: periods
kind: periods
title: What is worked out for each settlement period, beside the area under the profile
cites: Appendix O, paragraphs 39 and 40; F.2.1.3, F.2.1.4 and F.9.2
rows:
  - id: generating-mode
    says: A storage unit that is above 0 MW throughout a period is in Generating Mode.
    cites: F.2.1.3(a) and F.2.1.4(a)
    when: unit.storage and lowest_level > 0
    then:
      set: {mode: "'generating'"}
  - id: pumping-mode
    says: A Pumped Storage Unit that is below 0 MW at any moment is in Pumping Mode for the whole period.
    cites: F.2.1.3(b)
    when: unit.unit_type == 'pumped_storage' and lowest_level < 0
    then:
      set: {mode: "'pumping'"}
  - id: charging-mode
    says: A battery that is below 0 MW at any moment is in Charging Mode for the whole period.
    cites: F.2.1.4(b)
    when: unit.unit_type == 'battery' and lowest_level < 0
    then:
      set: {mode: "'charging'"}
  - id: metered-while-pumping
    says: While a unit pumps or charges, its Dispatch Quantity is its Metered Quantity.
    cites: Appendix O, paragraph 40
    when: unit.storage and lowest_level < 0
    then:
      set: {quantity_mwh: metered_mwh}
  - id: fpn-stands-in
    says: Where a priority unit's availability is missing, the FPN that it submitted stands in.
    cites: F.2.4.4
    reading: 20
    when: unit.follows_availability and 'fpn' in drawn_from
    then: {note: fpn_for_availability}
  - id: fpn-not-used
    says: The FPN of a priority unit that is not dispatchable is not used where its availability is known.
    cites: F.2.4.4
    reading: 20
    when: unit.follows_availability and given(fpn_mwh) and (fpn_mwh < availability_mwh or fpn_mwh > availability_mwh)
    then: {warn: true}
  - id: availability-stands-in
    says: Where any other unit that moves in steps has no FPN, its availability stands in.
    cites: Appendix O, paragraph 37(e)
    reading: 20
    when: unit.stepwise and not unit.follows_availability and 'availability' in drawn_from
    then: {note: availability_for_fpn}
  - id: on-too-long
    says: The unit is instructed beyond its Maximum On Time, or a Demand Side Unit beyond its Maximum Down Time.
    cites: Appendix O, paragraph 9(e) and (g)
    reading: 36
    when: given(unit.maximum_on_time) and time_on > hours(unit.maximum_on_time)
    then: {warn: true}
  - id: engineering-limit
    says: qLIMENG is the unit's share of its average instructed level, but no less than the day's MW Tolerance.
    cites: F.9.2.4, F.9.1.1 and F.9.2.1
    when: >-
      given(average_frequency) and (unit.dispatchable or unit.controllable)
      and unit.unit_type not in ['interconnector_error', 'interconnector_residual_capacity']
    then:
      set:
        engineering_limit_mw: >-
          max(abs(quantity_mwh / period_hours) * unit.engineering_tolerance, daily_mw_tolerance)
          if given(daily_mw_tolerance)
          else max(abs(quantity_mwh / period_hours) * unit.engineering_tolerance, mw_tolerance)
  - id: tolerances-at-low-frequency
    says: When frequency is at or under nominal, TOLOG widens with the shortfall, and TOLUG is qLIMENG.
    cites: F.9.2.5
    when: given(engineering_limit_mw) and average_frequency <= nominal_frequency
    then:
      set:
        tolerance_under_mw: engineering_limit_mw
        tolerance_over_mw: >-
          (nominal_frequency - average_frequency) * unit.registered_capacity / (regulation_factor * nominal_frequency)
          + engineering_limit_mw
  - id: tolerances-at-high-frequency
    says: When frequency is over nominal, TOLUG widens with the excess, and TOLOG is qLIMENG.
    cites: F.9.2.5
    when: given(engineering_limit_mw) and average_frequency > nominal_frequency
    then:
      set:
        tolerance_over_mw: engineering_limit_mw
        tolerance_under_mw: >-
          (average_frequency - nominal_frequency) * unit.registered_capacity / (regulation_factor * nominal_frequency)
          + engineering_limit_mw
