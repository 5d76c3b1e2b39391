"""One unit's input, laid out in time: its data, its curves, and its instructions sorted and merged."""
