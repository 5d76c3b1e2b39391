# yaml-language-server: $schema=../schemas/ruleset.json
format: 1
name: mod-15-18
title: Appendix O as changed by Mod_15_18 of 11 April 2018
says: Clarifies acceptances around a SYNC and under wind limits, and stops relying on meter data.
extends: part-b-v20

parameters:
  day_start:
    value: 0
    says: A run covers Settlement Days, which begin at midnight.
    cites: Appendix O, paragraphs 17 and 32(b)
  arrival_rounding:
    value: 1
    says: Arrival at a target or another profile is rounded to the minute, halves up. Only the last corner moves.
    cites: Appendix O, paragraph 37(h)
