"""The steps of `derive`. Each asks the rule set, and findings what is wrong so that one report can list it all."""
