"""The public functions.

The input is never modified. What it calls a weight counts, unless `weights` is False.
"""

from dirspec.api.bounds import lower_bound
from dirspec.api.feedback import feedback_edges
from dirspec.api.metrics import order_metrics, partition_metrics
from dirspec.api.orders import topological_order
from dirspec.api.partitions import partition

__all__ = [
    "feedback_edges",
    "lower_bound",
    "order_metrics",
    "partition",
    "partition_metrics",
    "topological_order",
]
