# yaml-language-server: $schema=../schemas/offer-checks.json
table: offer-data
kind: offer-checks
title: Price Quantity Pairs
cites: D.4.2
# D.4.2 leaves the form of the pairs to a section that is not among the texts, so those rows only warn.
rows:
  - id: one-direction
    says: >-
      A set has pairs in only one direction, so volumes in the other have no price. Give both inc and dec rows, with
      the same times.
    cites: D.4.2.6(d) and D.4.2.7
    columns: [price]
    when: pair_number == 1 and opposite_count == 0
    then: {severity: error}
  - id: too-many-pairs
    says: A set has more than ten pairs in one direction. See whether two sets have been given the same times.
    cites: D.4.2.6(d) and D.4.2.7, though the figure is not in them
    columns: [quantity]
    when: pair_number == 11
    then: {severity: warning}
  - id: falling-price
    says: A price is lower than the one for the quantity below it. See whether the pairs are mixed up.
    cites: D.4.2.6(d) and D.4.2.7, though the order is not in them
    columns: [price]
    when: price < previous_price
    then: {severity: warning}
  - id: short-of-availability
    says: >-
      The highest quantity is below the unit's availability, so its price is taken to go on beyond it. Add a pair if
      another price applies there.
    cites: D.4.2.6(d) and D.4.2.7; F.3.2.1
    reading: 29
    columns: [quantity]
    when: pair_number == pair_count and quantity < availability_level
    then: {severity: warning}
