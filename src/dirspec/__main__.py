"""`python -m dirspec` is the command."""

import sys

from dirspec.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
