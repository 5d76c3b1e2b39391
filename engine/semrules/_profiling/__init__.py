"""Appendix O for one unit."""
