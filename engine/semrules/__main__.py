"""`python -m semrules` is the `semrules` command."""

import sys

from semrules._cli import script

if __name__ == "__main__":
    sys.exit(script())
