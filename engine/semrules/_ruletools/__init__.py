"""Tools about rules: authoring, lint, diff, witness, scenarios, coverage, mutation and traceability."""
