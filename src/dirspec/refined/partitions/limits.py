"""From a request to the limits of each part: the lightest, the fewest, or why there are none.

These are as hard as bin packing, so the search is limited and can miss.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from dirspec.partitioning.balance import Balance
from dirspec.refined.moves.packing import Packer, pack
from dirspec.refined.problems.problem import Problem
from dirspec.support.arrays import Floats, Ints, sums
from dirspec.support.errors import InputError, counted

Limit = float | tuple[float, ...]  # for all parts, or for each
_PRECISION = 1e-13  # of the least limit, which then rounds to the weight of a part


def _check_pins(problem: Problem, parts: int) -> None:
    if problem.low.max() >= parts:
        raise InputError(
            f"a pin names part {problem.low.max()}, but the parts are 0 to {parts - 1}"
        )
    if problem.graph.n < parts:
        raise InputError(f"the groups leave {counted(problem.graph.n, 'piece')} for {parts} parts")


def _check_parameters(problem: Problem, limit: float) -> None:
    """Refuse a limit that a single vertex passes."""
    parameters, n = problem.parameters, problem.graph.n
    if parameters is None:
        return
    held = parameters.held_by_each(np.arange(n), n)
    if held[v := int(held.argmax())] > limit:
        read = parameters.value[parameters.reader == v]
        largest = read[parameters.size[read].argmax()]
        name = f"'{parameters.names[largest]}'" if parameters.names[largest] else "the largest"
        raise InputError(
            f"vertex {problem.graph.names[v]} alone reads parameters of {held[v]:.15g}, and {name} "
            f"takes {parameters.size[largest]:.15g}; the parameter limit of {limit:.15g} must rise "
            f"to {held[v]:.15g} or more"
        )


def _least_limit(
    packer: Packer,
    fill: Callable[[Floats, bool, float], Ints | None],
    load: Callable[[Ints], float],
    least: float,
    ample: float,
) -> tuple[float, Ints | None]:
    """The least limit at which one of the packer's attempts succeeds, by bisection."""
    best, heaviest = None, ample
    for key, backward in packer.attempts():
        low, limit = least * (1 - _PRECISION), heaviest * (1 - 10 * _PRECISION)
        while heaviest - low > 20 * _PRECISION * heaviest:
            if (part := fill(key, backward, limit)) is not None:
                best, heaviest = part, load(part)
            elif limit >= heaviest * (1 - 10 * _PRECISION):
                break
            else:
                low = limit
            limit = (low + heaviest) / 2
        if best is not None and heaviest <= least * (1 + 30 * _PRECISION):
            break
    return heaviest, best


def _parameter_advice(problem: Problem, work_limits: Floats, limits: Floats | None) -> str:
    """The least limits on parameters that were found, in proportion to those given; or nothing."""
    parameters, packer = problem.parameters, Packer(problem, None)
    if parameters is None or limits is None:
        return ""
    shares, room = limits / limits.max(), work_limits * (1 + 1e-10)
    least, part = _least_limit(
        packer,
        lambda key, backward, limit: packer.fill(key, backward, room, shares * limit),
        lambda part: float((parameters.held_by_each(part, len(limits)) / shares).max()),
        float(limits.max()),
        2 * float(parameters.size.sum()) / shares.min() + 1,
    )
    found = ",".join(str(math.ceil(own)) for own in (least * shares if np.ptp(shares) else [least]))
    return "" if part is None else f"the least parameter limit found is {found}"


def lightest_limits(problem: Problem, balance: Balance) -> tuple[Balance, Ints]:
    """The least limits found, in proportion to the targets, and a partition within them."""
    packer, work, held = (
        Packer(problem, None),
        problem.graph.vertex_weight,
        balance.parameter_limits,
    )
    shares = balance.targets / balance.targets.max() if work.any() else np.ones(balance.parts)
    least = max(float(work.max()), float(balance.targets.max()))

    def load(part: Ints) -> float:
        return float((sums(part, work, balance.parts) / shares).max())

    heaviest, best = _least_limit(
        packer,
        lambda key, backward, limit: packer.fill(key, backward, shares * limit, held),
        load,
        least if (work % 1).any() or np.ptp(shares) else math.ceil(least - 1e-9),
        2 * float(work.sum()) / shares.min() + 1,
    )
    if best is None and held is not None:
        best = pack(problem, balance._replace(limits=shares * heaviest))
        heaviest = heaviest if best is None else load(best)
    if best is None:
        if advice := _parameter_advice(problem, np.full(balance.parts, np.inf), held):
            raise InputError(
                f"found no {counted(balance.parts, 'part')} within the limit on parameters; "
                f"{advice}. Raise it to that, or ask for more parts"
            )
        raise InputError("found no partition that keeps the pins and leaves no part empty")
    imbalance = heaviest / balance.targets.max() - 1 if heaviest else 0.0
    return balance._replace(limits=shares * heaviest, imbalance=imbalance, least=False), best


def fewest_parts(
    problem: Problem, capacity: float, parameter_limit: float | None = None
) -> tuple[Balance, Ints]:
    """As few parts as were found to hold the graph, and such a partition."""
    graph, packer, best = problem.graph, Packer(problem, None), None
    _check_pins(problem, graph.n)
    if graph.vertex_weight[v := int(graph.vertex_weight.argmax())] > capacity:
        weight = f"{graph.vertex_weight[v]:.12g}"
        raise InputError(f"vertex {graph.names[v]} weighs {weight}; raise the capacity to that")
    total, limits = float(graph.vertex_weight.sum()), np.full(graph.n, capacity * (1 + 1e-12))
    least, held = max(math.ceil(total / capacity - 1e-9), int(problem.low.max()) + 1), None
    if parameter_limit is not None and problem.parameters is not None:
        needed = problem.parameters.held_by_each(np.zeros(graph.n, np.int32), 1)[0]
        least = max(least, math.ceil(needed / parameter_limit - 1e-9))
        held = np.full(graph.n, parameter_limit)
    for key, backward in packer.attempts():
        part = packer.fill(key, backward, limits, held, every=False)
        if part is None and problem.pinned:
            part = packer.fill(
                key, backward, limits[:least], held if held is None else held[:least]
            )
        if part is not None and (best is None or part.max() < best.max()):
            best = part
        if best is not None and best.max() < least:
            break
    if best is None:
        which = "capacity" if held is None else "limits"
        raise InputError(f"found no partition within the {which} that keeps the pins")
    parts = int(best.max()) + 1
    imbalance = capacity * parts / total - 1 if total else 0.0
    balance = Balance(np.full(parts, total / parts), np.full(parts, capacity), imbalance)
    return balance._replace(parameter_limits=held if held is None else held[:parts]), best


def _fitting(problem: Problem, balance: Balance, by_capacity: bool = False) -> Ints:
    """A partition within the limits; or an error that says which limits could be met."""
    if (part := pack(problem, balance)) is not None:
        return part
    graph, (possible, part) = problem.graph, lightest_limits(problem, balance)
    if not balance.overload(graph, part):
        return part
    if by_capacity:
        found = ",".join(f"{limit * (1 + 1e-11):.12g}" for limit in possible.limits)
        raise InputError(f"found no partition within the capacities; the least found are {found}")
    heaviest = int(graph.vertex_weight.argmax())
    advice = _parameter_advice(problem, balance.limits, balance.parameter_limits)
    raise InputError(
        f"found no partition whose parts weigh at most {balance.limits.max():.12g}; the heaviest "
        f"vertex, {graph.names[heaviest]}, weighs {graph.vertex_weight[heaviest]:.12g}. The least "
        f"imbalance found is {math.ceil(possible.imbalance * 1000 + 1e-6) / 1000:g}: raise the "
        'imbalance to that, ask for fewer parts, or use --imbalance least (imbalance="least")'
        + f". At the imbalance given, {advice}"
        * bool(advice)
    )


def _for_each(limit: Limit, name: str, parts: int) -> Floats:
    if isinstance(limit, tuple) and len(limit) != parts:
        raise InputError(f"{name} has {counted(len(limit), 'value')} for {counted(parts, 'part')}")
    return np.full(parts, limit, np.float64)


def find_limits(
    problem: Problem,
    balance: Balance,
    capacity: Limit | None,
    parameter_limit: Limit | None = None,
) -> tuple[Balance, Callable[[], Ints]]:
    """The limits that a request comes to, and a call for some partition within them."""
    total = float(problem.graph.vertex_weight.sum())
    limited = parameter_limit is not None
    if parameter_limit is not None:
        _check_parameters(problem, float(np.max(parameter_limit)))
    if (
        not isinstance(capacity, tuple)
        and not isinstance(parameter_limit, tuple)
        and (capacity is not None or (limited and balance.open_ended))
    ):
        found, part = fewest_parts(problem, capacity or total or 1.0, parameter_limit)
        if balance.least:
            found, part = lightest_limits(problem, found)
        return found, part.copy

    _check_pins(problem, balance.parts)
    if capacity is not None:
        limits = _for_each(capacity, "capacity", balance.parts)
        slack = limits.sum() / total - 1 if total else 0.0
        balance = Balance(limits * total / limits.sum(), limits, max(slack, 0.0))
    if parameter_limit is not None:
        held = _for_each(parameter_limit, "parameter_limit", balance.parts)
        balance = balance._replace(parameter_limits=held)
    if balance.least:
        balance, part = lightest_limits(problem, balance)
        return balance, part.copy
    fitting = partial(_fitting, problem, balance, capacity is not None)
    too_heavy = problem.graph.vertex_weight.max() > balance.limits.max()
    if problem.pinned or too_heavy or limited or capacity is not None:
        return balance, fitting().copy  # a refusal should come before the search
    return balance, fitting
