"""A run: check the input, cut the window into days, and profile each unit in each."""

from semrules._run.day import Part
from semrules._run.planning import plan
from semrules._run.run import Run

__all__ = ["Part", "Run", "plan"]
