"""`python -m dirspec.study STEP REQUEST --FLAG VALUE ...` runs one job, as its rule does.

A step is the function of its name in `dirspec.study.steps`, and its parameters are the flags.
"""

from dirspec.study.command import STEPS, run_step

if __name__ == "__main__":
    run_step("dirspec.study", STEPS)
