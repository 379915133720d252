"""Axes that several figures have: logarithmic ones with plain numbers, and profiles."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

_WIDEST = 20  # in a profile, a few huge factors would squeeze all the others


def log_axis(axes: Any, which: str, ticks: int = 4) -> None:
    """Make an axis logarithmic, with plain numbers. Call it once the data is drawn."""
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    low, high = sorted(axis.get_view_interval())
    if high > 4 * low:
        steps = (1,) if high > 64 * low else (1, 2, 5) if ticks > 3 or high < 8 * low else (1, 3)
        axis.set_major_locator(LogLocator(subs=steps, numticks=6))
    else:
        axis.set_major_locator(MaxNLocator(ticks))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.7g}"))
    axis.set_minor_formatter(NullFormatter())


def ratio_axis(panel: Any, ticks: int = 4, winner: float | None = None) -> None:
    """Make the x axis logarithmic, with a line and a tick at 1, and a tick near the `winner`."""
    panel.axvline(1, color="0.3", lw=0.8, zorder=1)
    log_axis(panel, "x", ticks)
    low, high = panel.get_xlim()
    near = (high / low) ** 0.15  # a tick this close to 1 would run into it
    apart = (x for x in panel.get_xticks() if low < x < 1 / near or near < x < high)
    marked = [1, *apart]
    if winner is not None and all(max(x, winner) / min(x, winner) > near for x in marked):
        marked.append(float(f"{winner:.2g}"))
    panel.set_xticks(marked)


def profile(
    panel: Any, factors: pd.DataFrame, title: str, look: Callable[[str], dict[str, Any]]
) -> None:
    """Draw a performance profile (Dolan and Moré 2002). A failed run is within no factor."""
    end = 1.15 * np.clip(np.nan_to_num(factors.max(axis=None), nan=1), 1.1, _WIDEST)
    for method in list(factors)[::-1]:
        steps = np.concatenate([[1], np.sort(factors[method].dropna().clip(upper=end)), [end]])
        share = [100 * (factors[method] <= step * (1 + 1e-9)).mean() for step in steps]
        panel.step(steps, share, where="post", markevery=0.3, markersize=3, **look(method))
    panel.set(title=title, xlim=(1, end), ylim=(-2, 102))
    log_axis(panel, "x")
