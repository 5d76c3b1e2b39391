# yaml-language-server: $schema=../schemas/ruleset.json
format: 2
name: npdr-draft
title: Appendix O as drafted for non-priority-dispatch renewables
says: An undated draft, and the latest text at hand. It is not known to be the Code in force.
extends: mod-15-18

parameters:
  arrival_rounding:
    value: 0
    says: Arrivals are not rounded, since paragraph 37(h) is gone.
    cites: Appendix O, paragraph 37
