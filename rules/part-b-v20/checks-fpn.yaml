# yaml-language-server: $schema=../schemas/fpn-checks.json
table: fpn-data
kind: fpn-checks
title: Physical Notification Data
cites: Appendix I, paragraph 16
# Item (d)(v) reads as if a unit may choose between the form in (c) and the steps in (d), so either passes.
rows:
  - id: gap
    says: >-
      A stretch does not start when the one before it ends. Add the missing stretch, or the FPN is unknown in between.
    cites: Appendix I, paragraph 16(c)(i) and (d)(ii)
    columns: [from_time]
    reading: 20
    when: from_time > previous_to_time and not unit.follows_availability
    then: {severity: error}
  - id: jump
    says: >-
      A stretch does not start at the level where the one before it ends. Correct the level, or add a stretch that
      joins the two.
    cites: Appendix I, paragraph 16(c)(i), (d)(i), (d)(iii) and (d)(v)
    columns: [from_mw]
    match: {day_in_steps: false}
    when: given(previous_to_mw) and from_mw != previous_to_mw
    then: {severity: error}
  - id: steps
    says: >-
      A dispatchable unit's FPN moves in steps, as only one below the De Minimis Threshold may. Unless it is that
      small, join the levels with ramps.
    cites: Appendix I, paragraph 16(d)
    columns: [from_mw]
    match: {day_in_steps: true}
    when: given(previous_to_mw) and from_mw != previous_to_mw and unit.dispatchable
    then: {severity: warning}
  - id: above-maximum
    says: A dispatchable unit's FPN is above its Maximum Generation. Correct the level, or the units table.
    cites: Appendix I, paragraph 16(c)(ii) and (d)(iv)
    columns: [from_mw, to_mw]
    when: unit.dispatchable and given(unit.maximum_generation) and value > unit.maximum_generation
    then: {severity: error}
  - id: below-minimum
    says: A dispatchable unit's FPN is below its Registered Minimum Output. Correct the level, or the units table.
    cites: Appendix I, paragraph 16(c)(ii) and (d)(iv)
    columns: [from_mw, to_mw]
    when: unit.dispatchable and given(unit.minimum_output) and value < unit.minimum_output
    then: {severity: error}
