"""`python -m semrules` is the `semrules` command."""

import sys

from semrules._cli import main

if __name__ == "__main__":
    sys.exit(main())
