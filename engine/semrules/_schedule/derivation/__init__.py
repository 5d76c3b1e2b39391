"""The steps of `derive`. Each asks the rule set, and notes what is wrong so that one report can list it all."""
