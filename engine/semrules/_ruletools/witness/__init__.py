"""Search for small scenarios on which two rule sets give different numbers, one for each change."""

from semrules._ruletools.witness.search import SearchResult, find_witnesses
from semrules._ruletools.witness.witness import Witness

__all__ = ["SearchResult", "Witness", "find_witnesses"]
