format: 2
name: ramped-renewables
title: Wind and solar ramp to and from a limit
says: >-
  An invented proposal. When a limit is set, changed or lifted, wind and solar move at their first ramp rates.
  They never exceed availability, and follow it once they meet it.
extends: npdr-draft
