# yaml-language-server: $schema=../schemas/balance.json
table: balance
kind: balance
title: Likely causes, where the FPN plus the accepted volumes is not the Dispatch Quantity
cites: F.2.1.5, F.2.1.6 and F.2.4.5
rows:
  - id: metered-storage
    says: The Dispatch Quantity is the Metered Quantity, while the volumes follow the instructions.
    cites: Appendix O, paragraph 40
    when: quantity_replaced
    then: {}
  - id: metered-default
    says: With no limit in force the Dispatch Quantity follows the meter, while the volumes start from the FPN.
    cites: Appendix O, paragraph 37(e); F.2.4.4
    when: unit.stepwise
    then: {}
