"""The 2007 market schedule: inputs to a problem, the problem to a dispatch, and the dispatch to prices."""
