"""Rule coverage: which rows, and which outcomes of their conditions, decided something."""
