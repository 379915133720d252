"""A row of the tables that a study becomes: one job, under the path of its output."""

from collections.abc import Sequence
from typing import NamedTuple

from dirspec.methods import METHODS
from dirspec.study.plan.code import step_code
from dirspec.study.plan.config import Config

# A user's function may call on any of these.
LIBRARY = "dirspec.api", *sorted({method.module for method in METHODS.values()})


class Row(NamedTuple):
    step: str  # the name of the rule, and of its module in dirspec.study.steps
    request: Config  # the step's keywords from the config; `watched` lists the user's files
    needs: Sequence[str] = ()  # outputs of other jobs that the rule cannot name by its wildcards
    modules: Sequence[str] = ()  # those that the step imports by their names

    @property
    def code(self) -> str:
        return step_code(self.step, *self.modules)


Table = dict[str, Row]


def for_a_job(entry: Config) -> Config:
    """An entry of the config without what only the plan and the summaries need."""
    return {key: value for key, value in entry.items() if key not in ("label", "watch")}
