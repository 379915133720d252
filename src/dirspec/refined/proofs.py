"""How a search tells its caller what it has proved, beside the result that it returns."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[dict[str, float] | None] = ContextVar("listener", default=None)


@contextmanager
def proved_bounds() -> Iterator[dict[str, float]]:
    """Yield a dict in which the searches within leave their lower bound, by the metric's name."""
    bounds = dict[str, float]()
    token = _listener.set(bounds)
    try:
        yield bounds
    finally:
        _listener.reset(token)


def report_bound(metric: str, bound: float) -> None:
    bounds = _listener.get()
    if bounds is not None:
        bounds[metric] = bound
