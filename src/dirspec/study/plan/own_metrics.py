"""The metrics that a config adds: each a function of a graph and a result. Lower is better."""

import re

from dirspec.study.plan.config import Config
from dirspec.study.plan.contents import COLUMNS, METRICS
from dirspec.study.plan.functions import check_function
from dirspec.support.errors import InputError


def check_metric(name: str, entry: Config) -> None:
    """Refuse a metric's entry if it can be seen to be wrong before any job starts."""
    try:
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise InputError("name a metric with letters, digits and _, starting with a letter")
        ours = {*COLUMNS, *(metric for metrics in METRICS.values() for metric in metrics)}
        if name in ours or name.endswith(("_low", "_high")):
            raise InputError("the tables use this name; choose another")
        options = entry.get("options", {})
        if lacking := [
            o for o in check_function(entry["function"], 2, options) if o not in options
        ]:
            raise InputError(f"{entry['function']} needs the option {lacking[0]}")
    except InputError as error:
        raise InputError(f"config.metrics.{name}: {error}") from None
