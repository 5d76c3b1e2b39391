# yaml-language-server: $schema=../schemas/shadow-price.json
table: shadow-price
kind: shadow-price
title: The Shadow Price of each Trading Period
cites: Appendix N, N.23B(6)
rows:
  - id: bounded-marginal-cost
    says: The Shadow Price is the marginal cost of demand, held between the floor and the cap.
    cites: Appendix N, N.23B(6)
    then:
      price: max(price_floor, min(price_cap, marginal_cost))
