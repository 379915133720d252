"""What the moves cost, how much a search may spend, and what changes with a graph's size.

Effort is counted and not timed, so that results repeat. A *step* is one visit to a vertex or an
edge, and a *sweep* is as many steps as the graph has vertices and edges. A graph's *extent* is that
number. "Work" always means the weight of vertices, never effort.

The constants of a single move, such as its temperatures, stand beside it.
"""

import math
from typing import NamedTuple

from dirspec.graph.digraph import Graph


def extent(graph: Graph) -> int:
    return graph.n + graph.m


# What the moves cost. Flows and annealing count their own steps, beyond these.

CALL_STEPS = 1000  # the overhead of one call from Python
SQUEEZE_STEPS_PER_VERTEX = 18  # for the heap in a round of the search for bandwidth


class Cost:
    """In sweeps: the time of a move over that of one pass through the edges."""

    SORT = 8
    DISTANCES = 7
    FM = 15
    FLOW = 8
    MULTILEVEL_START = 45
    FIEDLER_VECTOR = 80
    DIRECTED_BISECTION = 25  # over the piece that is bisected
    CHOOSING_A_PAIR = 3
    SIDNEY = 1
    ANNEALING = 6
    REBUILDING = 30
    SPLICING = 5
    SQUEEZING = 4
    SCORING_REUSE = 3


# How much a search may spend.

LEAST_EFFORT = 0.05  # what effort 0 stands for: about one pass of each search
_SQUARE_ROOT_FROM = 150_000  # the extent from which a budget grows only with its square root
_CONSTANT_FROM = 550_000  # and at which it levels off, since the passes that are needed take long
_ORDER_SWEEPS = 14_000  # twice as many gain under 1%
_MLA_SWEEPS = 440  # for each doubling of the vertices, as there is a scale of windows for each
_MLA_DOUBLINGS = 15
_BISECTION_SWEEPS = 3000  # twice as many gain under 1%
_LEVELS_SHARE_FROM = 4000  # the extent from which the levels of a recursion share one budget
_LEAST_LEVELS = 1.5  # the bisections' worth that they share at least
_DIRECTED_SWEEPS = 12_000  # for each level of the recursion
_DIRECTED_CONSTANT_FROM = 40_000  # the extent from which more steps would not buy another start
_LEAST_DIRECTED_SWEEPS = 1000  # enough for one start and one combination


def total_steps(graph: Graph, sweeps: float) -> float:
    """A large graph gets fewer than these sweeps."""
    size = extent(graph) + CALL_STEPS // 3
    return sweeps * size / math.sqrt(1 + size / _SQUARE_ROOT_FROM + (size / _CONSTANT_FROM) ** 2)


def order_sweeps(graph: Graph, objective: str, effort: float) -> float:
    for_mla = _MLA_SWEEPS * min(math.log2(graph.n), _MLA_DOUBLINGS)
    usual = for_mla if objective == "mla" else _ORDER_SWEEPS
    return max(effort * usual, LEAST_EFFORT * _ORDER_SWEEPS)


def acyclic_sweeps(graph: Graph, depth: int, effort: float, plan: "PartitionPlan") -> float:
    """A small graph gets a whole bisection's worth for each of the `depth` levels."""
    shared = 1 + (depth - 1) / (1 + extent(graph) / _LEVELS_SHARE_FROM)
    levels = max(shared, min(depth, _LEAST_LEVELS))
    return _BISECTION_SWEEPS * max(effort, LEAST_EFFORT) * plan.effort * levels


def directed_sweeps(graph: Graph, depth: int, effort: float) -> float:
    usual = _DIRECTED_SWEEPS * min(_DIRECTED_CONSTANT_FROM / extent(graph), 1)
    return max(usual, _LEAST_DIRECTED_SWEEPS) * (max(effort, LEAST_EFFORT) * depth)


class MemorySteps:
    """For each stage of the search for the least peak, in its own steps: about half a second."""

    COMPRESSING = 1.5e6
    FLOWS = 1e8
    EXACT_SEARCH = 6e5
    ANNEALING = 2e8


# How a budget is shared. Each is the share of it that is spent when a stage ends.


class Until:
    BISECTION_STARTS = 0.7  # the rest polishes the best start
    BISECTIONS = 0.75  # the rest moves the boundaries between neighbouring parts
    DIRECTED_STARTS = 0.5  # the rest combines the best starts
    ORDER_STARTS = 0.5
    COOLING = 0.9  # the rest freezes the order
    SUM_BEFORE_PEAK = 0.4  # the sum of the cuts is smoother, and finds the overall shape
    REBUILDING_THE_PEAK = 0.6
    EDGES_BEFORE_LIFETIMES = 0.25
    EXTRA_BANDWIDTH_START = 0.1


# What changes with the size of the graph or of the budget.


class BisectionPlan(NamedTuple):
    """The moves that a search for an acyclic bisection can afford."""

    held: float  # the share of each side that a flow leaves alone: the less, the better and slower
    sorts_each_way: bool  # a multilevel start gives three orders, or else one
    multilevel_first: bool  # since the budget may reach only the first start
    polishes_starts: bool  # each promising one, or else only the best
    uses_sidney: bool
    uses_fiedler: bool


_FULL = BisectionPlan(0.1, True, False, True, True, True)
_LEAN = BisectionPlan(0.6, False, True, False, False, False)
_FULL_FROM = 600  # sweeps in the budget


def bisection_plan(sweeps: float) -> BisectionPlan:
    return _FULL if sweeps >= _FULL_FROM else _LEAN


class PartitionPlan(NamedTuple):
    """What follows the recursive bisection of a DAG."""

    effort: float  # over that for a plain cut
    starts: int
    heats: tuple[float, ...]  # one round of annealing and flows for each, in mean weights of a net
    cooling: int  # sweeps of each annealing
    trusts_bisections: bool  # or else even two parts are cut afresh and annealed
    anneals_up_to: float  # vertices in a part; in a larger one, single moves are too small to gain


# Flows nearly settle a cut. They see the volume and constraints only in part, so annealing helps.
_PLAIN_CUT = PartitionPlan(1, 1, (0.3,), 30, True, 3000)
_CONSTRAINED = PartitionPlan(5, 3, (0.3, 0.6, 1.0), 1000, False, math.inf)


def partition_plan(constrained: bool) -> PartitionPlan:
    return _CONSTRAINED if constrained else _PLAIN_CUT


SPECTRAL_START_FROM = 800  # sweeps for each level; with fewer, that start costs as much as a level
TWO_SEARCHES_FROM = 100_000  # the extent from which a bisection is two searches, for two threads
EXACT_MEMORY_UP_TO = 400_000  # the extent; the exact stages for memory run in Python
# With values, the cut search's peak differs by a sixth from seed to seed, and on a small graph
# it is cheap. So it restarts, until it has covered this extent.
RESTARTS_COVER, MOST_RESTARTS = 40_000, 12

# These never change a result.
THREADS_FROM = 15_000  # the extent; in a smaller graph, threads mostly wait for each other's Python
PARALLEL_STARTS_FROM = 5000  # vertices from which it pays to make an order's starts side by side
ONE_SPECTRAL_START_AT_A_TIME_FROM = 2_000_000  # vertices, to save memory
