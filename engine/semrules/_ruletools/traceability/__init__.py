"""Trace each paragraph and table row of Appendix O to its rules, and to the scenarios that test them."""
