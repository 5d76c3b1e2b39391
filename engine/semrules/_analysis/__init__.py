"""Tools about data and results: check, explain, reconcile and report."""
