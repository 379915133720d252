"""The limits on a child process: those of the study, and the memory that a cluster has granted.

A job that outgrew its memory would be killed with its whole group, and leave no record. So its
child is stopped a little earlier.
"""

import math
import os
from collections.abc import Callable
from typing import Any, NamedTuple

from dirspec.study.runner.isolation import KILLED, OUT_OF_MEMORY, Outcome, isolated
from dirspec.support.errors import MethodError

LARGEST_ATTEMPT = 3  # later attempts ask for no more memory than this one
_RESERVE = 900  # megabytes for a submission's three Snakemakes, the job, and a child's last spurt


class Limits(NamedTuple):
    seconds: float = math.inf
    megabytes: int = 0  # none
    attempt: int = 1  # Snakemake's count, with which a cluster's memory grows
    granted: int = 0  # the megabytes that the job has asked for; they count only on a cluster

    def call(self, function: Callable[[], Any], repeat_within: float = 0) -> Outcome:
        """Call a function in a child process. On a cluster, fail the job to get it more memory."""
        on_a_node = os.environ.get("DIRSPEC_ON_A_NODE")
        room = max(self.granted - _RESERVE, self.granted // 2) if on_a_node else 0
        megabytes = min(filter(None, [self.megabytes, room]), default=0)
        outcome = isolated(function, self.seconds, megabytes, repeat_within)
        if outcome.message == KILLED and not on_a_node:  # perhaps for another job's memory
            return isolated(function, self.seconds, megabytes, repeat_within)
        cramped = outcome.message.startswith(OUT_OF_MEMORY) and megabytes != self.megabytes
        if (cramped or outcome.message == KILLED) and self.attempt < LARGEST_ATTEMPT:
            raise MethodError(f"{outcome.message}; the next attempt asks for twice as much")
        return outcome
