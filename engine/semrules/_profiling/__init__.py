"""Appendix O for one unit. Start from `profile_day` in pipeline.py, which calls each stage in the Code's order."""
