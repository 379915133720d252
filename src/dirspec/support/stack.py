"""The order in which dask's local scheduler runs tasks. It is plain Python, and quick to import."""

from collections.abc import Sequence


def from_a_stack(
    children: Sequence[Sequence[int]], waiting: list[int], stack: list[int]
) -> list[int]:
    """Always run the task that became ready last; of those that did so together, the first child.

    `waiting` counts each task's parents that have not run, and `stack` has the ready tasks, with
    the next one last. Both are used up.
    """
    order = []
    while stack:
        u = stack.pop()
        order.append(u)
        for v in reversed(children[u]):
            waiting[v] -= 1
            if not waiting[v]:
                stack.append(v)
    return order
