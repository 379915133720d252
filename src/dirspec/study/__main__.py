"""How a rule runs a job: `python -m dirspec.study LOG INPUT... -- OUTPUT...`, with JSON on stdin.

The JSON names a function, and holds the slice of the config that is passed to it with the paths.
All output goes to the log. The cause of a failure also goes to the terminal.
"""

import importlib
import json
import os
import sys
import traceback

from dirspec.support.errors import DirspecError


def main() -> None:
    job, (log, *paths), terminal = json.load(sys.stdin), sys.argv[1:], os.dup(2)
    module, _, name = job["function"].partition(":")
    divide = paths.index("--")
    try:
        with open(log, "w") as file:
            os.dup2(file.fileno(), 1)
            os.dup2(file.fileno(), 2)
        function = getattr(importlib.import_module(module), name)
        function(job["spec"], paths[:divide], paths[divide + 1 :])
    except (Exception, KeyboardInterrupt) as error:
        cause = error if isinstance(error, DirspecError | OSError) else f"{error!r}; see {log}"
        os.write(terminal, f"dirspec: {cause}\n".encode(errors="replace"))
        traceback.print_exc()
        sys.exit(1)


if __name__ == "__main__":
    main()
