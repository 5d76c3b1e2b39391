# yaml-language-server: $schema=../schemas/balance.json
table: balance
kind: balance
title: Why the FPN plus the accepted volumes may not be the Dispatch Quantity
cites: F.2.1.5, F.2.1.6 and F.2.4.5
# A row is given as the cause only where `accounts_for` comes to the gap that is found, in MW.
rows:
  - id: metered-storage
    says: The Dispatch Quantity is the Metered Quantity, while the volumes follow the instructions.
    cites: Appendix O, paragraph 40
    match: {arises_in: quantity}
    then: {accounts_for: instructed_level - metered_level}
  - id: metered-default
    says: With no limit in force the Dispatch Quantity follows the meter, while the volumes start from the FPN.
    cites: Appendix O, paragraph 37(e); F.2.4.4
    match: {arises_in: profiles}
    when: unit.stepwise and not given(lowest_target)
    then: {accounts_for: fpn_level - metered_level}
