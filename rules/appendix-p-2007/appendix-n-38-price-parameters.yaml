# yaml-language-server: $schema=../schemas/price-parameters.json
table: price-parameters
kind: price-parameters
title: Values with which no price can be set
cites: Appendix N, N.23 and N.38
rows:
  - id: floor-above-cap
    says: The price floor is above the price cap.
    cites: Appendix N, N.23, step 4
    when: price_floor > price_cap
    then: {}
  - id: negative-alpha
    says: Uplift Alpha is below zero.
    cites: Appendix N, N.38(9)
    when: uplift_alpha < 0
    then: {}
  - id: negative-beta
    says: Uplift Beta is below zero.
    cites: Appendix N, N.38(10)
    when: uplift_beta < 0
    then: {}
  - id: negative-delta
    says: Uplift Delta is below zero.
    cites: Appendix N, N.38(11)
    when: uplift_delta < 0
    then: {}
