# yaml-language-server: $schema=../schemas/market-price.json
table: market-price
kind: market-price
title: The System Marginal Price of each Trading Period
cites: Appendix N, N.3 and N.23
rows:
  - id: bounded-sum
    says: The price is the Shadow Price plus Uplift, held between the floor and the cap.
    cites: Appendix N, N.23, step 4
    then:
      price: max(price_floor, min(price_cap, shadow_price + uplift))
