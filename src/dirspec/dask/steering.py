"""Callbacks that watch a run of dask's, and that put its ready tasks in our order once it is large.

Priorities would not do: the local scheduler takes ready tasks from a stack.
"""

import math
import time
from bisect import insort
from collections.abc import Mapping, Set
from typing import Any

from dask.order import order as dask_order
from dask.task_spec import Alias

from dirspec.dask import planner
from dirspec.dask.remaining import Remaining, State
from dirspec.dask.sizes import Estimate, Key, Sizes, buffers, stated_sizes
from dirspec.dask.versions import unsupported

_STATE = {"ready", "waiting", "dependencies", "dependents", "cache", "finished"}
_FIRST_LOOK = 64e6  # bytes that a run holds when its order is first looked at
_ROOM = 2 * planner.BYTES  # by which dask's peak must lie ahead, or the planner could be the peak
_LEAST_GAIN = 0.9  # estimates are rough, so a plan must beat dask's peak by this factor
_FAR_OFF = 2  # the factor by which an estimate must miss, to be worth another look
_NEGLIGIBLE = 0.01  # a share of the peak, below which it does not matter by how much
_SHARE = 0.25  # of the run, that planning may take
_SECONDS_TO_RUN = 1e-9  # for each byte that a task reads or writes
_MOST_TASKS = 200_000  # beyond that, the plan's own memory would count


class Steering:
    """Guides one run of dask's local scheduler, for the `expression` whose results `kept` are."""

    def __init__(self, expression: Any, kept: Set[Key]) -> None:
        self.stated = stated_sizes(expression)
        self.kept = kept
        self.position: dict[Key, int] = {}  # of each task in our order; empty while dask's holds
        self.priority: dict[Key, int] = {}  # dask's own, once the order has been looked at
        self.assumed: dict[Key, Estimate] = {}  # the sizes at the last look
        self.peak = 0.0  # in bytes, as expected at the last look
        self.held: dict[Key, int] = {}  # the bytes of each result in dask's cache
        self.held_bytes = 0
        self.next_look = _FIRST_LOOK
        self.is_stale = False
        self.inputs: dict[Key, set[int]] = {}  # of the running tasks that will be measured
        self.began = time.perf_counter()
        self.seconds_spent = 0.0
        self.last_look = self.last_search = 0.0  # their seconds

    def start(self, graph: Mapping[Any, Any], state: State) -> None:
        if missing := sorted(_STATE - state.keys()):
            raise unsupported(f"its scheduler's state has no '{missing[0]}'")
        needs = state["dependencies"]
        aliases = {key for key in needs if isinstance(graph.get(key), Alias)}
        self.sizes = Sizes(needs, aliases, set(state["cache"]), self.stated)
        if len(needs) > _MOST_TASKS:
            self.next_look = math.inf

    def _reckoned_seconds(self, state: State) -> float:
        """How long the tasks that are left will run, by the bytes that they read and write."""
        needs = state["dependencies"]
        left = (*state["waiting"], *state["ready"])
        moved = sum(self.assumed[k].size for key in left for k in (key, *needs[key]))
        return _SECONDS_TO_RUN * moved

    def _has_time_for(self, seconds: float) -> bool:
        """Whether planning would stay within its share of the time that has passed."""
        return self.seconds_spent + seconds <= _SHARE * (time.perf_counter() - self.began)

    def _can_search(self, remaining: Remaining, peak: float, state: State) -> bool:
        """Whether a new plan is worth its memory and its time.

        The first search goes by the reckoned length of the run, and later ones by the clock.
        """
        cost = planner.seconds_for(len(remaining.keys), sum(map(len, remaining.parents)))
        if peak - self.held_bytes < _ROOM or cost > _SHARE * self._reckoned_seconds(state):
            return False
        return not self.last_search or self._has_time_for(self.last_search)

    def _look(self, graph: Mapping[Any, Any], state: State) -> None:
        """Choose the order for the remaining tasks: dask's, the plan so far, or a new plan."""
        began = time.perf_counter()
        searched = 0.0
        if not self.priority:
            ranks = dask_order(graph)
            self.priority = {key: ranks.get(key, -1) for key in state["dependencies"]}
        self.assumed = self.sizes.estimates(sorted(self.priority, key=self.priority.__getitem__))
        remaining = Remaining(self.assumed, state, self.kept)
        stack = state["ready"]
        plans = []
        if self.position:
            stack = sorted(stack, key=self.priority.__getitem__, reverse=True)
            plans.append(
                [0, *(remaining.vertex[k] for k in self.position if k in remaining.vertex)]
            )
        dasks = remaining.peak(remaining.dasks_order(stack))
        if self._can_search(remaining, min([dasks, *map(remaining.peak, plans)]), state):
            started = time.perf_counter()
            plans += filter(None, [planner.search_in_child(remaining.parents, remaining.values)])
            self.last_search = searched = time.perf_counter() - started

        self.peak, best = min(((remaining.peak(plan), plan) for plan in plans), default=(dasks, []))
        if self.peak > (1 if self.position else _LEAST_GAIN) * dasks:
            self.peak = dasks
            best = []
        self.position = {remaining.keys[v]: place for place, v in enumerate(best)}
        state["ready"][:] = sorted(stack, key=lambda k: -self.position[k]) if best else stack
        self.next_look = 2 * max(self.held_bytes, self.peak)
        self.is_stale = False
        seconds = time.perf_counter() - began
        self.seconds_spent += seconds
        self.last_look = seconds - searched

    def before_task(self, key: Key, _: Any, state: State) -> None:
        if self.sizes.wants(key):
            inputs = (state["cache"][needed] for needed in state["dependencies"][key])
            self.inputs[key] = {identity for data in inputs for identity, _ in buffers(data)}

    def _count(self, key: Key, result: Any, state: State) -> None:
        """Add a finished task's result to `held_bytes`, and subtract the inputs that were released.

        A view counts as much as its base does, so the total errs upwards.
        """
        self.held[key] = sum(size for _, size in buffers(result))
        released = (k for k in state["dependencies"][key] if k not in state["cache"])
        self.held_bytes += self.held[key] - sum(self.held.pop(k, 0) for k in released)

    def _is_far_off(self, old: Estimate, new: Estimate) -> bool:
        small, large = sorted(guess.size + _NEGLIGIBLE * self.peak for guess in (old, new))
        return old.is_view != new.is_view or large > _FAR_OFF * small

    def after_task(self, key: Key, result: Any, graph: Any, state: State, _: Any) -> None:
        self._count(key, result, state)
        if self.position:  # dask has just put the tasks that became ready on top of its stack
            freed = sum(k not in state["waiting"] for k in state["dependents"][key])
            for task in [state["ready"].pop() for _ in range(freed)]:
                insort(state["ready"], task, key=lambda k: -self.position[k])
        if key in self.inputs:
            estimate = self.sizes.measure(key, result, self.inputs.pop(key))
            self.is_stale |= bool(self.assumed) and self._is_far_off(self.assumed[key], estimate)
        stale = self.is_stale and self._has_time_for(self.last_look)
        if stale or self.held_bytes > self.next_look:
            self._look(graph, state)

    @property
    def callbacks(self) -> tuple[Any, ...]:
        return None, self.start, self.before_task, self.after_task, None
