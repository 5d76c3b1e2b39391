# yaml-language-server: $schema=../schemas/balance.json
table: balance
remove: [metered-storage, metered-default]
rows:
  - id: limit-above-a-lower-one
    says: A later acceptance lies above a lower limit, which is the one that sets the Dispatch Quantity.
    cites: Appendix O, paragraph 37(e)
    when: last_is_open and given(lowest_limit)
    then: {}
  - id: limit-above-the-fpn
    says: A limit lies above the FPN, so the Dispatch Quantity follows it while a released acceptance follows the FPN.
    cites: Appendix O, paragraph 37(e)
    when: lowest_limit > fpn_level and availability_level > fpn_level
    then: {}
  - id: availability-below-the-fpn
    says: Availability is below the FPN. It caps the Dispatch Quantity under a limit, but not a released acceptance.
    cites: Appendix O, paragraph 37(e)
    when: lowest_limit > availability_level and availability_level < fpn_level
    then: {}
  - id: released-under-a-limit
    says: A later acceptance has closed while a lower limit or hold still sets the Dispatch Quantity.
    cites: Appendix O, paragraph 37(e)
    reading: 28
    when: unit.stepwise
    then: {}
