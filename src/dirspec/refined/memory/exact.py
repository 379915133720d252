"""An exact search over the sets of finished tasks, lowest peak so far first.

Whenever it stops, the peak that it has come to is a bound.
"""

from heapq import heappop, heappush

from dirspec.refined.memory.tasks import Tasks

Trail = tuple[int, "Trail"] | None  # the last task, and those before it


def _unwind(trail: Trail) -> list[int]:
    order = []
    while trail:
        task, trail = trail
        order.append(task)
    return order[::-1]


def search(
    tasks: Tasks, floor: int, ceiling: int, allowance: float
) -> tuple[int, list[int] | None]:
    """A bound from `floor` up to `ceiling`; and any order found that meets it, below that."""
    graph, rise, height = tasks
    parents, children = [0] * graph.n, [list[int]() for _ in range(graph.n)]
    for u, v in zip(graph.tail.tolist(), graph.head.tolist(), strict=True):
        parents[v] |= 1 << u
        children[u].append(v)
    sources = [v for v in range(graph.n) if not parents[v]]
    # The peak, the depth negated, the level, the finished set, and what was ready before the last.
    frontier: list[tuple[int, int, int, int, list[int], Trail]] = [(floor, 0, 0, 0, sources, None)]
    seen: dict[int, int] = {}
    while frontier:
        peak, depth, level, done, ready, trail = heappop(frontier)
        if seen.get(done, peak) < peak:
            continue
        if trail:
            freed = [v for v in children[trail[0]] if parents[v] & done == parents[v]]
            ready = [v for v in ready if v != trail[0]] + freed
        allowance -= (3 + len(ready)) * (1 + graph.n / 1000)
        if not ready or allowance < 0:
            return peak, None if ready else _unwind(trail)
        # A task that lowers the level, and fits under the peak, can only help all that follow.
        safe = next(([v] for v in ready if rise[v] <= 0 and level + height[v] <= peak), None)
        for v in safe or ready:
            after, reached = done | 1 << v, max(peak, level + height[v])
            if reached < seen.get(after, ceiling):
                seen[after] = reached
                heappush(frontier, (reached, depth - 1, level + rise[v], after, ready, (v, trail)))
    return ceiling, None
