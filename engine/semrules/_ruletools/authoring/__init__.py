"""Read and write rule sets: find and lay out a table, start a proposal, and export a rule set whole."""
