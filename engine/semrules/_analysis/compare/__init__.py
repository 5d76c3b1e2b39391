"""What moved between two runs of the same days, and what differs in their input."""
