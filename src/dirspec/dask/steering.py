"""Callbacks that keep dask's ready tasks in our order, and plan again as sizes are seen.

Priorities would not do: the local scheduler takes ready tasks from a stack.
"""

import time
from bisect import insort
from collections.abc import Mapping, Set
from typing import Any

from dask.order import order as dask_order
from dask.task_spec import Alias

from dirspec.dask.planning import Plan, State, make_plan, remaining_graph
from dirspec.dask.sizes import Estimate, Key, Sizes, buffers
from dirspec.dask.versions import unsupported

_STATE = {"ready", "waiting", "dependencies", "dependents", "cache", "finished"}
_FAR_OFF = 2  # the factor by which an estimate must miss, to be worth a new plan
_NEGLIGIBLE = 0.01  # a share of the peak, below which it does not matter by how much
# Plans may take a share of the run. Both times are reckoned, so that the choice repeats.
_SHARE = 0.25
_SECONDS_TO_PLAN = 5e-5  # for each task and each dependency
_SECONDS_TO_RUN = 1e-9  # for each byte that a task reads or writes
_MOST_REVISIONS = 20  # of the estimates; each is a pass over all tasks
_MOST_TASKS = 200_000  # beyond that, the plan's own memory would count


class Steering:
    """Guides one run of dask's local scheduler. `seconds` is the time that planning took."""

    def __init__(self, stated: Mapping[str, float]) -> None:
        self.stated = stated
        self.kept: Set[Key] = set()  # the results that were asked for
        self.plan, self.seconds, self.plans, self.revisions = Plan({}, 0), 0.0, 0, 0
        self.priority: dict[Key, int] = {}  # dask's own
        self.assumed: dict[Key, Estimate] = {}
        self.inputs: dict[Key, set[int]] = {}  # of the running tasks that will be measured

    def start(self, graph: Mapping[Any, Any], state: State) -> None:
        if missing := sorted(_STATE - state.keys()):
            raise unsupported(f"its scheduler's state has no '{missing[0]}'")
        needs = state["dependencies"]
        if len(needs) > _MOST_TASKS:
            return
        began = time.perf_counter()
        aliases = {key for key in needs if isinstance(graph.get(key), Alias)}
        self.sizes, ranks = (
            Sizes(needs, aliases, set(state["cache"]), self.stated),
            dask_order(graph),
        )
        self.priority = {key: ranks.get(key, -1) for key in needs}
        self.seconds += time.perf_counter() - began
        self._replan(state)

    def _can_afford_a_plan(self, state: State) -> bool:
        """All plans must fit a share of the run, and this one a share of what is left of it."""
        needs, sizes = state["dependencies"], self.assumed
        moved = {key: sum(sizes[own].size for own in (key, *needs[key])) for key in needs}
        left = sum(moved[key] for key in (*state["waiting"], *state["ready"]))
        allowed = _SHARE * _SECONDS_TO_RUN * min(sum(moved.values()) / (self.plans + 1), left)
        return (len(needs) + sum(map(len, needs.values()))) * _SECONDS_TO_PLAN < allowed

    def _replan(self, state: State) -> None:
        began, old = time.perf_counter(), self.plan.position
        self.assumed = self.sizes.estimates(sorted(self.priority, key=self.priority.__getitem__))
        dasks = sorted(state["ready"], key=self.priority.__getitem__, reverse=True)
        if self._can_afford_a_plan(state):
            graph = remaining_graph(self.assumed, state, self.kept)
            self.plan = make_plan(graph, dasks if old else state["ready"], old)
            self.plans += 1
        if position := self.plan.position:
            state["ready"].sort(key=position.__getitem__, reverse=True)
        elif old:
            state["ready"][:] = dasks
        self.seconds += time.perf_counter() - began

    def before_task(self, key: Key, _: Any, state: State) -> None:
        if self.priority and self.sizes.wants(key):
            inputs = (state["cache"][own] for own in state["dependencies"][key])
            self.inputs[key] = {identity for own in inputs for identity, _ in buffers(own)}

    def _sort_in(self, count: int, ready: list[Key]) -> None:
        """Place the tasks that dask has just put on top of its stack."""
        position, new = self.plan.position, [ready.pop() for _ in range(count)]
        for key in new:
            insort(ready, key, key=lambda own: -position[own])

    def _is_far_off(self, old: Estimate, new: Estimate) -> bool:
        small, large = sorted(own.size + _NEGLIGIBLE * self.plan.peak for own in (old, new))
        return old.is_view != new.is_view or large > _FAR_OFF * small

    def after_task(self, key: Key, result: Any, _: Any, state: State, __: Any) -> None:
        if self.plan.position:
            freed = sum(own not in state["waiting"] for own in state["dependents"][key])
            self._sort_in(freed, state["ready"])
        if key in self.inputs:
            estimate = self.sizes.measure(key, result, self.inputs.pop(key))
            if self.revisions < _MOST_REVISIONS and self._is_far_off(self.assumed[key], estimate):
                self.revisions += 1
                self._replan(state)

    @property
    def callbacks(self) -> tuple[Any, ...]:
        return None, self.start, self.before_task, self.after_task, None
