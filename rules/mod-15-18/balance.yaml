# yaml-language-server: $schema=../schemas/balance.json
table: balance
remove: [metered-storage, metered-default]
rows:
  - id: limit-above-a-lower-one
    says: A later acceptance lies above a lower limit, which is the one that sets the Dispatch Quantity.
    cites: Appendix O, paragraph 37(e)
    when: open_at_once > 1 and difference_mwh > 0
    then: {}
  - id: limit-above-the-fpn
    says: A limit lies above the FPN, so the Dispatch Quantity follows it while a released acceptance follows the FPN.
    cites: Appendix O, paragraph 37(e)
    when: limit_above_fpn
    then: {}
  - id: availability-below-the-fpn
    says: Availability is below the FPN. It caps the Dispatch Quantity under a limit, but not a released acceptance.
    cites: Appendix O, paragraph 37(e)
    when: unit.stepwise and availability_below_fpn
    then: {}
  - id: released-under-a-limit
    says: A later acceptance was released to the FPN while a lower limit still sets the Dispatch Quantity.
    cites: Appendix O, paragraph 37(e)
    reading: 28
    when: open_at_once > 0
    then: {}
