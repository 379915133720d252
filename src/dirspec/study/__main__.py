"""`python -m dirspec.study STEP --FLAG VALUE ...` runs one job, as its rule does.

A step is the function of its name in `dirspec.study.steps`, and its parameters are the flags.
"""

import pkgutil

from dirspec.study import steps
from dirspec.study.command import run_step

if __name__ == "__main__":
    names = (module.name for module in pkgutil.iter_modules(steps.__path__))
    run_step("dirspec.study", {name: f"dirspec.study.steps.{name}" for name in names})
