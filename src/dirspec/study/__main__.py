"""How a rule runs a job: `python -m dirspec.study INPUT... -- OUTPUT...`, with JSON on stdin.

The JSON names a function, and holds the slice of the config that is passed to it with the paths.
"""

import importlib
import json
import sys

from dirspec.errors import DirspecError


def main() -> None:
    job, paths = json.load(sys.stdin), sys.argv[1:]
    module, _, name = job["function"].partition(":")
    divide = paths.index("--")
    try:
        function = getattr(importlib.import_module(module), name)
        function(job["spec"], paths[:divide], paths[divide + 1 :])
    except (DirspecError, OSError) as error:
        sys.exit(f"dirspec: {error}")
    except KeyboardInterrupt:
        sys.exit("dirspec: interrupted")


if __name__ == "__main__":
    main()
