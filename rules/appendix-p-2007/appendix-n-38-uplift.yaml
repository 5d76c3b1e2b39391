# yaml-language-server: $schema=../schemas/uplift.json
table: uplift
kind: uplift
title: What Uplift minimises, and its limit
cites: Appendix N, N.37 and N.38
rows:
  - id: weights-and-limit
    says: >-
      Uplift minimises Alpha times the payments plus Beta times its own squares. The payments may exceed the Minimum
      Revenue by Delta times its size, so that a negative one can be met too.
    cites: Appendix N, N.38
    then:
      payment_weight: uplift_alpha
      square_weight: uplift_beta
      revenue_limit: minimum_revenue + uplift_delta * abs(minimum_revenue)
