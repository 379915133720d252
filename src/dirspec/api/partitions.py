"""The public function that partitions a graph."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, Unpack, overload

import numpy as np

from dirspec.formats.request import Request
from dirspec.graph.dag_rules import apply_rule
from dirspec.methods import Task, find_method
from dirspec.objects.given import Given
from dirspec.options import (
    TIMED_OBJECTIVES,
    PartitionObjective,
)
from dirspec.partitioning.request import LIMITS, most_stages, requested_balance, warn_of_imbalance
from dirspec.running import bind, default_partitioner
from dirspec.signatures import Amounts, ByIndex, ByName, Name, PartitionOptions
from dirspec.support.arrays import Ints
from dirspec.support.errors import ImbalanceError, InputError
from dirspec.support.forks import forks_await_first_call


@overload
def partition(
    graph: ByIndex,
    parts: int | None = ...,
    method: str | None = ...,
    **options: Unpack[PartitionOptions],
) -> Ints: ...
@overload
def partition(
    graph: ByName[Name],
    parts: int | None = ...,
    method: str | None = ...,
    **options: Unpack[PartitionOptions],
) -> dict[Name, int]: ...
@overload
def partition(
    graph: object,
    parts: int | None = ...,
    method: str | None = ...,
    **options: Unpack[PartitionOptions],
) -> Any: ...
@forks_await_first_call
def partition(
    graph: Any,
    parts: int | None = None,
    method: str | None = None,
    *,
    imbalance: float | Literal["least"] | None = None,
    sizes: Sequence[float] | None = None,
    objective: PartitionObjective | None = None,
    transfer_cost: float | None = None,
    effort: float | None = None,
    penalty: float | None = None,
    capacity: Amounts | None = None,
    parameter_limit: Amounts | None = None,
    groups: Iterable[Iterable[Hashable]] | None = None,
    pins: Mapping[Any, int] | None = None,
    seed: int = 1,
    threads: int | None = None,
    weights: bool | str | None = None,
    dag: str | None = None,
    columns: Sequence[Any] | None = None,
    reverse: bool = False,
    work: str | None = None,
    size: str | None = None,
    **options: Any,
) -> Any:
    """Split a graph into parts with few edges between them, running from lower parts to higher.

    The options from `objective` to `pins` are those of the refined methods. The paper's spectral
    bisections cut where their vector changes sign, and promise no balance.

    Args:
        graph: As for `topological_order`.
        parts: The number of parts. It is two, unless `sizes` or a limit sets another number.
        method: A name in `METHODS`; by default "refined-acyc". With `penalty`, or for an
            undirected graph, it is "refined-dir", whose parts need not be acyclic.
        imbalance: The share by which a part may exceed its target; or "least", which makes the
            heaviest part as light as it can. By default it is 0.03, or the least where no parts
            that even are found; an `InputWarning` then says how even they are.
        sizes: Each part's target: vertex counts, which are met exactly, or shares of 1.
        objective: "cut", the default; "volume", which is the data that is sent; "con", the
            conductance of two parts; "bottleneck", the time of the slowest stage of a pipeline; or
            "span", the time that the parts take as jobs that run side by side. The last two use
            at most `parts`, and need no imbalance.
        transfer_cost: The work that takes as long as sending one unit of size; 0 by default. It
            counts in "bottleneck" and "span". Of equally fast results, the one with less volume
            wins.
        effort: How long the method searches, from 0 to 1000; 1 by default.
        penalty: What a backward edge costs in "refined-dir", over a forward one; 4 by default.
        capacity: The most work in a part, for the fewest parts; or one value for each part.
        parameter_limit: The most bytes of parameters in a part, such as "50MB", or one value for
            each. Without `parts`, it asks for the fewest.
        groups: Lists of vertices that stay together.
        pins: A dict from a vertex to its part.
        seed, threads, weights, dag, columns, reverse, work, size: As for `topological_order`.
        gamma, spectral_priority, executable, timeout: As for `topological_order` too.
        beta: The share of the vertices that Algorithm 2 leaves each side.
        p: The exponent of "spectral-dir-p", above 1 and at most 2; 1.5 by default.

    Returns:
        An array of part numbers from 0; or a dict, for a graph given by name.

    Raises:
        CycleError: If the graph has a cycle, and neither `dag` nor the method allows for it.
        InputError: For a graph or an option that cannot be used, and for limits or pins that no
            partition was found to keep. It says which limits could be met.
        MethodError: If the method fails.

    >>> import numpy as np
    >>> partition(np.eye(6, k=1), sizes=[1, 2, 3]).tolist()
    [0, 1, 1, 2, 2, 2]
    """
    read_options = Request(weights, columns, reverse=reverse, work=work, size=size)
    given = Given.of(graph, read_options, dag)
    made = apply_rule(given.graph, given.rule)
    options |= {"objective": objective, "effort": effort, "penalty": penalty, "pins": pins}
    options |= {"capacity": capacity, "parameter_limit": parameter_limit, "groups": groups}
    if method == "exact-acyc" and objective == "cut":
        options["objective"] = None  # which is the only one that it has
    options["transfer_cost"] = transfer_cost
    staged = objective in TIMED_OBJECTIVES
    if staged:
        method = method or "refined-acyc"
        parts = most_stages(made.dag, parts, imbalance, sizes, options)
    elif transfer_cost is not None:
        raise InputError("transfer_cost is for the objectives bottleneck and span; name one")
    method = method or default_partitioner(made.dag, penalty)
    chosen = find_method(method, Task.BIPARTITION, Task.ACYCLIC)
    limits = chosen.check_options({name: options.get(name) for name in LIMITS})
    options |= {name: limits[name] for name in LIMITS if name in limits}
    whole = made.graph.select(made.members)
    balance = requested_balance(whole, parts, imbalance, sizes, options)
    if capacity is None and not (balance.least or balance.open_ended or staged):
        made.require_room(balance.limits, binding=imbalance is not None)
    options |= given.constraints_in(options, made.vertex)
    try:
        part = bind(chosen, options, seed, threads, balance)(made.dag)
    except ImbalanceError as error:
        if imbalance is not None or not balance.imbalance:  # the latter for exact sizes
            raise
        least = "least" if "capacity" in chosen.options else error.least_found
        balance = requested_balance(whole, parts, least, sizes, options)
        part = bind(chosen, options, seed, threads, balance)(made.dag)
        warn_of_imbalance(made.dag, balance, part)
    found = int(part.max(initial=0)) + 1
    if capacity is not None and parts not in (None, found):
        raise InputError(
            f"capacity sets the number of parts, which comes to {found} and not {parts}; leave "
            "parts out, or give a capacity for each part"
        )
    return given.partition_out(np.append(part, np.int32(-1))[made.vertex])
