"""From a request to the limits of each part: the lightest, the fewest, or why there are none.

These are as hard as bin packing, so the search is limited and can miss.
"""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from dirspec.graph.verify import most_parts
from dirspec.partitioning.balance import Balance, tolerance
from dirspec.refined.moves.packing import Packer, pack
from dirspec.refined.problems.problem import Problem
from dirspec.refined.tuning import packing_steps
from dirspec.support.arrays import Floats, Ints, common_unit, sums
from dirspec.support.errors import ImbalanceError, InputError, counted

Limit = float | tuple[float, ...]  # for all parts, or for each
# Rounds of bisection: each search's share of the steps, the most searches, and how far towards the
# least limit each aims. A long search seldom gains much, so it aims just below the best.
_ROUNDS = (0.02, 12, 0.5), (0.12, 6, 0.3), (0.5, 2, 0.0)
# The least gain that is taken from the beam search. Its tight packings leave the cut no freedom:
# on real workflows, smaller gains cost two to three times the volume.
_WORTHWHILE = 1e-3
_RESOLUTION = 1e-5  # a search is not worth a smaller share of the heaviest part
_PRECISION = 1e-13  # of the least limit, which then rounds to the weight of a part


def _check_pins(problem: Problem, parts: int, every: bool = True) -> None:
    """Refuse a pin beyond the parts; and too few vertices, if `every` part must be used."""
    if problem.low.max() >= parts:
        raise InputError(
            f"a pin names part {problem.low.max()}, but the parts are 0 to {parts - 1}"
        )
    if every and problem.graph.n < parts:
        raise InputError(f"the groups leave {counted(problem.graph.n, 'piece')} for {parts} parts")


def _check_parameters(problem: Problem, limit: float) -> None:
    """Refuse a limit that a single vertex passes."""
    parameters = problem.parameters
    n = problem.graph.n
    if parameters is None:
        return
    held = parameters.held_by_each(np.arange(n), n)
    v = int(held.argmax())
    if held[v] > limit:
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
    best = None
    heaviest = ample
    for key, backward in packer.attempts():
        low = least * (1 - _PRECISION)
        limit = heaviest * (1 - 10 * _PRECISION)
        while heaviest - low > 20 * _PRECISION * heaviest:
            part = fill(key, backward, limit)
            if part is not None and (best is None or load(part) < heaviest):
                best = part
                heaviest = load(part)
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
    parameters = problem.parameters
    packer = Packer(problem, None)
    if parameters is None or limits is None:
        return ""
    shares = limits / limits.max()
    room = work_limits * (1 + tolerance(problem.graph))
    least, part = _least_limit(
        packer,
        lambda key, backward, limit: packer.fill(key, backward, room, shares * limit),
        lambda part: float((parameters.held_by_each(part, len(limits)) / shares).max()),
        float(limits.max()),
        2 * float(parameters.size.sum()) / shares.min() + 1,
    )
    found = ",".join(
        str(math.ceil(amount)) for amount in (least * shares if np.ptp(shares) else [least])
    )
    return "" if part is None else f"the least parameter limit found is {found}"


def _lighten(
    search: Callable[[float, float], Ints | None],
    load: Callable[[Ints], float],
    best: Ints,
    least: float,
    unit: float,
) -> Ints:
    """Lower the heaviest part towards `least` by bisection: with quick searches, then long ones."""
    for share, searches, boldness in _ROUNDS:
        low = least
        for _ in range(searches):
            high = load(best) - max(unit, _RESOLUTION * load(best))
            if high < low:
                break
            limit = high - boldness * (high - low)
            limit = math.ceil(limit / unit - 1e-9) * unit if unit else limit
            part = search(limit, share)
            if part is None:
                low = limit + max(unit, _RESOLUTION * limit)
            else:
                best = part
    return best


def lightest_limits(
    problem: Problem, balance: Balance, effort: float, known: Ints | None = None
) -> tuple[Balance, Ints]:
    """The least limits found, in proportion to the targets, and a partition within them."""
    packer = Packer(problem, None)
    work = problem.graph.vertex_weight
    held = balance.parameter_limits
    shares = balance.targets / balance.targets.max() if work.any() else np.ones(balance.parts)
    least = max(float(work.max()), float(balance.targets.max()))
    unit = 0.0 if np.ptp(shares) else common_unit(work)  # of which each part's work is a multiple
    least = math.ceil(least / unit - 1e-9) * unit if unit else least

    def search(limit: float, share: float) -> Ints | None:
        return packer.search(shares * limit, held, share * packing_steps(effort))

    def load(part: Ints) -> float:
        return float((sums(part, work, balance.parts) / shares).max())

    heaviest, best = _least_limit(
        packer,
        lambda key, backward, limit: packer.fill(key, backward, shares * limit, held),
        load,
        least,
        2 * float(work.sum()) / shares.min() + 1,
    )
    if known is not None and (best is None or load(known) < heaviest):
        best = known
    if best is None and held is not None:
        best = pack(problem, balance._replace(limits=shares * heaviest))
        best = search(heaviest, 1) if best is None else best
    if best is None:
        if advice := _parameter_advice(problem, np.full(balance.parts, np.inf), held):
            raise InputError(
                f"found no {counted(balance.parts, 'part')} within the limit on parameters; "
                f"{advice}. Raise it to that, or ask for more parts"
            )
        raise InputError("found no partition that keeps the pins and leaves no part empty")
    worthwhile = (1 - _WORTHWHILE) * load(best)
    if least < worthwhile:
        lighter = _lighten(search, load, best, least, unit)
        best = lighter if load(lighter) < worthwhile else best
    heaviest = load(best)
    imbalance = heaviest / balance.targets.max() - 1 if heaviest else 0.0
    return balance._replace(limits=shares * heaviest, imbalance=imbalance, least=False), best


def fewest_parts(
    problem: Problem, capacity: float, parameter_limit: float | None, effort: float
) -> tuple[Balance, Ints]:
    """Find few parts that hold the graph. Return their limits, and such a partition."""
    graph = problem.graph
    packer = Packer(problem, None)
    best = None
    _check_pins(problem, graph.n)
    v = int(graph.vertex_weight.argmax())
    if graph.vertex_weight[v] > capacity:
        weight = f"{graph.vertex_weight[v]:.12g}"
        raise InputError(f"vertex {graph.names[v]} weighs {weight}; raise the capacity to that")
    total = float(graph.vertex_weight.sum())
    limits = np.full(graph.n, capacity * (1 + min(tolerance(graph), 1e-12)))
    least = max(math.ceil(total / capacity - 1e-9), int(problem.low.max()) + 1)
    held = None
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
    while parts > least:
        room = held if held is None else held[: parts - 1]
        part = packer.search(limits[: parts - 1], room, packing_steps(effort))
        if part is None:
            break
        best = part
        parts = int(best.max()) + 1
    imbalance = capacity * parts / total - 1 if total else 0.0
    balance = Balance(np.full(parts, total / parts), np.full(parts, capacity), imbalance)
    return balance._replace(parameter_limits=held if held is None else held[:parts]), best


def _fitting(problem: Problem, balance: Balance, by_capacity: bool, effort: float) -> Ints:
    """Find some partition within the limits, or raise an error that says which could be met."""
    graph = problem.graph
    effort = max(effort, 1)  # a refusal is worth the usual effort
    limits = balance.limits * (1 + tolerance(graph))
    part = pack(problem, balance)
    if part is None and graph.vertex_weight.max() <= limits.max():
        part = Packer(problem, None).search(limits, balance.parameter_limits, packing_steps(effort))
    if part is not None:
        return part
    possible, part = lightest_limits(problem, balance, effort)
    if not balance.overload(graph, part):
        return part
    if by_capacity:
        whole = not (graph.vertex_weight % 1).any()
        found = ",".join(
            str(math.floor(limit * (1 + tolerance(graph))))
            if whole
            else f"{limit * (1 + 1e-11):.12g}"
            for limit in possible.limits
        )
        raise InputError(f"found no partition within the capacities; the least found are {found}")
    heaviest = int(graph.vertex_weight.argmax())
    advice = _parameter_advice(problem, balance.limits, balance.parameter_limits)
    least = math.ceil(possible.imbalance * 1000 + 1e-6) / 1000
    error = ImbalanceError(
        f"found no partition whose parts weigh at most {balance.limits.max():.12g}; the heaviest "
        f"vertex, {graph.names[heaviest]}, weighs {graph.vertex_weight[heaviest]:.12g}. The least "
        f"imbalance found is {least:g}: raise the "
        'imbalance to that, ask for fewer parts, or use --imbalance least (imbalance="least")'
        + (f". At the imbalance given, {advice}" if advice else "")
    )
    error.least_found = least
    raise error


def _for_each(limit: Limit, name: str, parts: int) -> Floats:
    if isinstance(limit, tuple) and len(limit) != parts:
        raise InputError(f"{name} has {counted(len(limit), 'value')} for {counted(parts, 'part')}")
    return np.full(parts, limit, np.float64)


def find_limits(
    problem: Problem,
    balance: Balance,
    capacity: Limit | None,
    parameter_limit: Limit | None = None,
    effort: float = 1.0,
) -> tuple[Balance, Callable[[], Ints]]:
    """Work out the parts' limits from the request, and a function that fits a partition to them."""
    total = float(problem.graph.vertex_weight.sum())
    limited = parameter_limit is not None
    if parameter_limit is not None:
        _check_parameters(problem, float(np.max(parameter_limit)))
    if (
        not isinstance(capacity, tuple)
        and not isinstance(parameter_limit, tuple)
        and (capacity is not None or (limited and balance.open_ended))
    ):
        found, part = fewest_parts(problem, capacity or total or 1.0, parameter_limit, effort)
        if balance.least:
            found, part = lightest_limits(problem, found, effort, part)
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
        balance, part = lightest_limits(problem, balance, effort)
        return balance, part.copy
    fitting = cache(partial(_fitting, problem, balance, capacity is not None, effort))
    too_heavy = problem.graph.vertex_weight.max() > balance.limits.max()
    if problem.pinned or too_heavy or limited or capacity is not None:
        return balance, fitting().copy  # a refusal should come before the search
    return balance, fitting


def check_stages(problem: Problem, balance: Balance, parameter_limit: Limit | None) -> None:
    """Refuse the pins and the parameters that no stages could keep."""
    most = most_parts(problem.graph) if balance.open_ended else balance.parts
    _check_pins(problem, most, every=False)
    if parameter_limit is not None:
        _check_parameters(problem, float(np.max(parameter_limit)))


def room_for_parameters(
    problem: Problem, balance: Balance, parameter_limit: Limit | None, effort: float
) -> tuple[Floats, Callable[[], Ints]]:
    """Work out each stage's limit on parameters, with a function that finds a partition in them.

    The stages' work has no limit.
    """
    if parameter_limit is None:
        return np.full(balance.parts, np.inf), problem.low.copy
    if balance.open_ended:
        balance = balance._replace(least=False)
        found, fewest = find_limits(problem, balance, None, parameter_limit, effort)
        return np.full(found.parts, parameter_limit), fewest
    room = _for_each(parameter_limit, "parameter_limit", balance.parts)
    used = balance._replace(parameter_limits=room).select(slice(problem.graph.n))

    def fitting() -> Ints:
        _check_pins(problem, used.parts)
        return lightest_limits(problem, used, effort)[1]

    return room, fitting
