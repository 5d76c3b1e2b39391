"""Mutation testing: make small changes to a rule set, and find those that no scenario notices."""
