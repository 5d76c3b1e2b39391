"""A developer's entry: `python -m semrules._mutation [RULES] [PATH]... [--table NAME]`."""

import runpy

runpy.run_module("semrules._cli.mutate", run_name="__main__")
