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
    """What each move costs in sweeps: its time over that of one pass through the edges."""

    SORT = 8
    SPLITTING = 15
    STRETCHES = 60
    BUCKET_SORT = 2
    SMOOTHING = 0.8  # for each round
    DISTANCES = 4
    FM = 11
    FLOW = 10
    MULTILEVEL_START = 45
    FIEDLER_VECTOR = 70
    DIRECTED_BISECTION = 25  # over the piece that is bisected
    CHOOSING_A_PAIR = 3
    SIDNEY = 1
    ANNEALING = 6
    PART_ANNEALING = 0.6  # for each of its sweeps, which skip most vertices inside the parts
    REBUILDING = 30
    SPLICING = 5
    MERGING = 12
    SQUEEZING = 4
    SQUEEZING_REUSE = 14
    SCORING_REUSE = 3
    REWEIGHTING = 10
    CLUSTERING = 20  # over the graph of that level
    RECUTTING = 60
    SETTLING = 3
    BOUNDING = 4


# How much a search may spend.

LEAST_EFFORT = 0.05  # what effort 0 stands for: about one pass of each search
# The extent from which a budget grows only with its square root, and that at which it levels off.
_TAPER = 150_000, 550_000
# An acyclic bisection needs its spectral starts at any size, above all on traces of loop kernels.
_LATE_TAPER = math.inf, 1_000_000
_ORDER_SWEEPS = 14_000  # twice as many gain under 1%
_MLA_SWEEPS = 265  # for each doubling of the vertices, as there is a scale of windows for each
_MLA_DOUBLINGS = 15
_BISECTION_SWEEPS = 3000  # twice as many gain under 1%
MESH_STEPS = 2.5  # times those of its recursion, for all of a mesh's partition: it has few shapes
_CONDUCTANCE_SWEEPS = 7000  # for eight starts, each of which is a search for a bisection
_STAGE_SWEEPS = 10_000
_PARTITION_SWEEPS = 3800  # for more than two parts
# The powers of an effort over 1 by which these grow in a partition of many parts: the steps of the
# first recursion, and the steps without a gain that end the search.
_RECURSION_GROWTH = 1 / 6
_PATIENCE_GROWTH = 0.6
_RECURSION_SHARE = 0.45  # of a partition's steps; the rest partitions sets of parts afresh
_MOST_RECURSION_SHARE = 0.9
_SOUND_LEVEL_SWEEPS = 360  # enough for three starts of each bisection, and some polishing
_DIRECTED_SWEEPS = 10_500  # times the root of the number of levels in the recursion
_UNDIRECTED_SWEEPS = 4000  # without directions, the starts differ less
_DIRECTED_CONSTANT_FROM = 40_000  # the extent from which more steps would not buy another start
_LEAST_DIRECTED_SWEEPS = 600  # for each level: enough for one start and one combination


def _tapered(graph: Graph, sweeps: float, square_root_from: float, constant_from: float) -> float:
    """The number of sweeps for a graph, which falls as the graph grows."""
    size = extent(graph) + CALL_STEPS // 3
    return sweeps * size / math.sqrt(1 + size / square_root_from + (size / constant_from) ** 2)


def order_steps(graph: Graph, objective: str, effort: float) -> float:
    for_mla = _MLA_SWEEPS * min(math.log2(graph.n), _MLA_DOUBLINGS)
    usual = for_mla if objective == "mla" else _ORDER_SWEEPS
    return _tapered(graph, max(effort * usual, LEAST_EFFORT * _ORDER_SWEEPS), *_TAPER)


def acyclic_steps(graph: Graph, parts: int, effort: float, plan: "PartitionPlan") -> float:
    usual = _BISECTION_SWEEPS if parts == 2 else _PARTITION_SWEEPS
    return _tapered(graph, usual * max(effort, LEAST_EFFORT) * plan.effort, *_LATE_TAPER)


def level_sweeps(sweeps: float, depth: int, effort: float) -> float:
    """The sweeps for each level of a recursive bisection, out of the `sweeps` for the partition.

    Better bisections soon stop giving better partitions, so most of a high effort goes to sets.
    """
    usual = _RECURSION_SHARE * sweeps / max(effort, 1) ** (1 - _RECURSION_GROWTH) / depth
    most = _MOST_RECURSION_SHARE * sweeps / depth
    return min(max(usual, _SOUND_LEVEL_SWEEPS), most)


def patience_with_sets(steps: float, effort: float) -> float:
    """The steps without a gain, out of the `steps` for a partition, that end its search."""
    return steps / 2 / max(effort, 1) ** (1 - _PATIENCE_GROWTH)


def directed_steps(graph: Graph, depth: int, effort: float, undirected: bool) -> float:
    usual: float = _UNDIRECTED_SWEEPS if undirected else _DIRECTED_SWEEPS
    usual *= math.sqrt(depth) * min(_DIRECTED_CONSTANT_FROM / extent(graph), 1)
    sweeps = max(usual, _LEAST_DIRECTED_SWEEPS * depth) * max(effort, LEAST_EFFORT)
    return _tapered(graph, sweeps, *_TAPER)


def conductance_steps(graph: Graph, effort: float) -> float:
    return _tapered(graph, _CONDUCTANCE_SWEEPS * max(effort, LEAST_EFFORT), *_TAPER)


MOST_CONDUCTANCE_TURNS = 300  # of improving the best starts; only a tiny graph could afford more


def exact_steps(effort: float) -> float:
    """The steps for a proof, whatever the graph: some seconds, which seldom settle a large one."""
    return 1.5e9 * max(effort, LEAST_EFFORT / 10)


def packing_steps(effort: float) -> float:
    """The steps of one search for parts within tight limits: some tenths of a second."""
    return 2e8 * max(effort, LEAST_EFFORT)


def stage_steps(graph: Graph, effort: float) -> float:
    """The steps for `bottleneck`. A round has a fixed cost, so a small graph gets extra."""
    return _tapered(graph, _STAGE_SWEEPS * effort, *_TAPER) + 3e8 * effort


def span_steps(graph: Graph, effort: float) -> float:
    """The steps for `span`: some seconds. A large graph gains little from moves, and gets fewer."""
    most = 1.3e9 * min(math.sqrt(20_000 / extent(graph)), 1)
    return max(effort, LEAST_EFFORT) * min(1e7 * graph.n, most)


def tie_sweeps(vertices: int, steps: float) -> int:
    """The sweeps of one annealing that lowers a pipeline's volume: a twentieth of its steps."""
    return int(min(max(steps / 20 / _STEPS_PER_MOVE / vertices, 10), 1000))


def most_closed_sets(effort: float, stages: int) -> float:
    """How many closed sets the exact program for `bottleneck` may list.

    Listing 100,000 takes about a second, and the table has a number for each set and stage.
    """
    return min(100_000 * max(effort, LEAST_EFFORT), 2_000_000, 5e7 / stages)


STEPS_PER_CLOSED_SET = 10_000  # they are listed in Python
CLOSED_SETS_UP_TO = 10_000  # vertices; each set takes a bit for each


def profile_steps(effort: float) -> float:
    """The steps for the bounds on `mla` and `cut_width`: about a second, whatever the graph."""
    return 2.5e8 * effort


PROFILE_FROM = 100  # sweeps; with fewer, not even the first node of each range is bounded

# Steps that a bisection gives to branch and bound, for each that its starts have taken: while they
# go on, so as to stop at a proof; and once they are done, within the budget.
PROVING_MEANWHILE = 0.25
PROVING_AFTERWARDS = 3.0
MOST_PROVING = 1.5e8  # steps; a graph that needs more is seldom proved with ten times as many


class MemorySteps:
    """The steps that each stage of the search for the least peak memory may take."""

    COMPRESSING = 1e9
    FLOWS = 1e8
    EXACT_SEARCH = 4e5  # in each direction of time
    ANNEALING = 3e7


class MemoryPlan(NamedTuple):
    """The stages of one pass over the pieces of a graph. Each pass also searches exactly."""

    bounds_each_task: bool
    annealings: int  # several short ones find more than one long one
    bounds_tasks_together: bool  # which proves much, but seldom leads to a better order
    share: float  # of the `MemorySteps`; a search for an order gains little from all of them


FIRST_PASS = MemoryPlan(True, 1, False, 0.35)  # it settles most real graphs
LAST_PASS = MemoryPlan(False, 6, False, 0.35)  # from what the search for low cuts has found
PROOF = MemoryPlan(True, 4, True, 1)


# How a budget is shared. Each is the share of it that is spent when a stage ends.


class Until:
    BISECTION_STARTS = 0.7  # the rest polishes the best start
    POLISHING_A_START = 2.5  # The starts may use up a small budget, and polishing gains the most.
    BISECTIONS = 0.85  # the rest moves the boundaries between neighbouring parts
    DIRECTED_STARTS = 0.35  # the rest combines the best starts
    CONDUCTANCE_STARTS = 0.6
    SHAPING = 0.45  # of an order, in wide windows alone
    ORDER_STARTS = 0.3
    COOLING = 0.9  # the rest freezes the order
    SUM_BEFORE_PEAK = 0.4  # the sum of the cuts is smoother, and finds the overall shape
    REBUILDING_THE_PEAK = 0.6
    EDGES_BEFORE_LIFETIMES = 0.25
    EXTRA_BANDWIDTH_START = 0.1
    BAND_BEFORE_REUSE = 0.35
    SUM_BEFORE_MEDIAN = 0.15
    REWEIGHTING_REUSES = 0.5  # the rest anneals them exactly


# What changes with the size of the graph or of the budget.


class BisectionPlan(NamedTuple):
    """The moves that a search for an acyclic bisection can afford."""

    held: float  # the share of each side that a flow leaves alone: the less, the better and slower
    polishes_starts: bool  # each promising one, or else only the best
    uses_fiedler: bool


QUICK_BISECTION = BisectionPlan(0.8, False, False)  # for a piece that looks like a mesh
_WIDE_FLOWS_FROM = 200  # sweeps in the budget
_FIEDLER_FROM = 300


def bisection_plan(sweeps: float) -> BisectionPlan:
    if sweeps < _WIDE_FLOWS_FROM:
        return BisectionPlan(0.6, polishes_starts=False, uses_fiedler=False)
    return BisectionPlan(0.1, polishes_starts=True, uses_fiedler=sweeps >= _FIEDLER_FROM)


class PartitionPlan(NamedTuple):
    """How much search refines a partition after recursive bisection has made it."""

    effort: float  # over that for a plain cut
    starts: int
    heats: tuple[float, ...]  # one round of annealing and flows for each, in mean weights of a net
    cooling: int  # sweeps of each annealing
    trusts_bisections: bool  # or else even two parts are cut afresh and annealed
    reshaping: float = 0  # for sets of parts after the annealed starts, over the steps of those


# Flows nearly settle a cut. They see the volume and constraints only in part, so annealing helps.
PLAIN_CUT = PartitionPlan(1, 1, (0.3,), 30, True)
_VOLUME = PartitionPlan(1.6, 3, (0.7, 1.3), 1000, False, 0.2)
_CONSTRAINED = PartitionPlan(5, 3, (0.3, 0.6, 1.0), 1000, False)


_ANNEALING_MOVES = 3e6  # that one annealing may try at effort 1, however small the budget
_STEPS_PER_MOVE = 8


def cooling_sweeps(plan: PartitionPlan, graph: Graph, steps: float, effort: float) -> int:
    """The sweeps of one annealing. On a large graph, all together take half the `steps` at most."""
    moves = steps / 2 / (plan.starts * len(plan.heats)) / _STEPS_PER_MOVE
    affordable = max(moves, _ANNEALING_MOVES * max(effort, LEAST_EFFORT)) / graph.n
    return int(min(plan.cooling, max(affordable, PLAIN_CUT.cooling)))


def partition_plan(parts: int, volume: bool, constrained: bool) -> PartitionPlan:
    if constrained or (volume and parts == 2):
        return _CONSTRAINED
    return _VOLUME if volume else PLAIN_CUT


SPECTRAL_START_FROM = 250  # sweeps for each level; with fewer, that start costs as much as a level
FOREST_START_FROM = 1000  # vertices; a smaller forest gets spectral starts like any graph
SHAPING_FROM = 1000  # sweeps; with fewer, an order's search follows only its best start
EXACT_MEMORY_UP_TO = 400_000  # the extent; beyond it, the exact stages for memory seldom finish
# With values, the cut search's peak differs by a sixth from seed to seed, and on a small graph
# it is cheap. So it restarts, until it has covered this extent.
RESTARTS_COVER = 40_000
MOST_RESTARTS = 4

# These never change a result.
THREADS_FROM = 15_000  # the extent; in a smaller graph, threads mostly wait for each other's Python
PARALLEL_STARTS_FROM = 5000  # vertices from which it pays to make an order's starts side by side
ONE_SPECTRAL_START_AT_A_TIME_FROM = 2_000_000  # vertices, to save memory
