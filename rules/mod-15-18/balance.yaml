# yaml-language-server: $schema=../schemas/balance.json
table: balance
remove: [metered-storage, metered-default]
rows:
  - id: limit-above-a-lower-one
    says: A later acceptance lies above a lower limit or hold, which is the one that sets the Dispatch Quantity.
    cites: Appendix O, paragraph 37(e)
    when: last_is_open and last_target > lowest_target
    then:
      accounts_for: >-
        (min(last_target, availability_level) if last == 'WIND' else last_target) - instructed_level
  - id: limit-above-the-fpn
    says: A limit or hold lies above the FPN, and a released acceptance that it holds down rises only to the FPN.
    cites: Appendix O, paragraph 37(e)
    when: followed_level > fpn_level
    then: {accounts_for: fpn_level - followed_level}
  - id: availability-below-the-fpn
    says: Availability caps the Dispatch Quantity under a limit, but not the FPN or hold that the latest acceptance is at.
    cites: Appendix O, paragraph 37(e)
    when: lowest_limit > availability_level and (last_is_open or availability_level < fpn_level)
    then:
      accounts_for: (last_target if last_is_open else min(fpn_level, first(followed_level, fpn_level))) - availability_level
  - id: released-under-a-limit
    says: A released limit follows only the latest higher instruction, while a lower one sets the Dispatch Quantity.
    cites: Appendix O, paragraph 37(e)
    reading: 28
    when: >-
      (lowest_target < followed_target if given(followed_target) else lowest_target <= last_target) and not last_is_open
    then:
      accounts_for: min(fpn_level, first(followed_level, fpn_level)) - instructed_level
    unreachable:
      last_is_open is true: The rows above account for every gap that a correct open limit or hold can leave.
      lowest_target < followed_target if given(followed_target) else lowest_target <= last_target is false: >-
        A correct released limit is held down by any higher instruction, so it leaves a gap only above a lower one.
