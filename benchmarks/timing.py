"""Timing several calls in turn, so that a change in the machine's load meets all of them alike."""

import math
import resource
import statistics
import time

RUNS = 3


def _processor_time():
    """The seconds that this process and its finished children have used."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def in_turn(calls, once_over=math.inf):
    """Return the median processor time of each named call, and the result of each.

    A call that takes more seconds than `once_over` is not repeated.
    """
    times = {name: [] for name in calls}
    results = {}
    for _ in range(RUNS):
        for name, call in calls.items():
            if max(times[name], default=0) > once_over:
                continue
            began = _processor_time()
            results[name] = call()
            times[name].append(_processor_time() - began)
    seconds = {name: round(statistics.median(own), 5) for name, own in times.items()}
    return seconds, results
