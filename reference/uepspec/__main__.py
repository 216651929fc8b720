"""`python -m uepspec` is the command `uepspec`."""

import sys

from uepspec.cli import main

if __name__ == "__main__":
    sys.exit(main())
