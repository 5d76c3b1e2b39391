format: 1
name: fast-ramp
title: A FAST instruction, with its own rate and pseudo instruction
extends: npdr-draft
parameters:
  fast_rate: {value: 20, unit: MW a minute, says: The rate of a FAST for a unit that gives none.}
unit_data:
  fast_ramp_rate: {type: number, says: The MW a minute at which the unit follows a FAST.}
