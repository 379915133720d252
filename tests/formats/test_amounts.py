"""Work and sizes under the headers and in the units that people give them."""

import io
from datetime import timedelta

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dirspec
from dirspec import InputError, InputWarning, read_graph
from dirspec.cli.main import main

EDGES = "source,target\na,b\nb,c\n"


def _table(columns):
    return pd.DataFrame({"task": list("abc"), **columns})


def as_plan(columns, **how):
    text = _table(columns | {"depends_on": ["", "a", "b"]}).to_csv(index=False)
    return read_graph(io.StringIO(text), **how)


def as_vertex_table(columns, **how):
    table = io.StringIO(_table(columns).to_csv(index=False))
    return read_graph(io.StringIO(EDGES), vertices=table, **how)


def as_attributes(columns, **how):
    nodes = [
        name + "".join(f' ["{header}"="{cells[v]}"]' for header, cells in columns.items())
        for v, name in enumerate("abc")
    ]
    return read_graph(io.StringIO(f"digraph {{ {'; '.join(nodes)}; a -> b -> c }}"), **how)


each_form = pytest.mark.parametrize("read", [as_plan, as_vertex_table, as_attributes])


@each_form
@pytest.mark.parametrize(
    "header",
    [
        "work",
        "duration",
        "Runtime (s)",
        "Days",
        "cpu_time_ms",
        "execTime",
        "Estimated hours",
        "time",
    ],
)
def test_work_is_found_and_is_no_size(read, header):
    graph = read({header: [40, 2, 3]})
    assert graph.vertex_weight.tolist() == [40, 2, 3]
    assert graph.size.tolist() == [1, 1, 1]


@each_form
@pytest.mark.parametrize("header", ["weight", "work_weight"])
def test_a_weight_stands_in_for_the_size(read, header):
    graph = read({header: [40, 2, 3]})
    assert graph.vertex_weight.tolist() == graph.size.tolist() == [40, 2, 3]


@each_form
@pytest.mark.parametrize(
    "header", ["size", "size_mb", "Memory (GB)", "bytes", "output_bytes", "peakMemoryMiB", "RAM"]
)
def test_sizes_are_found_and_are_no_work(read, header):
    graph = read({header: [8000, 2, 3]})
    assert graph.size.tolist() == [8000, 2, 3]
    assert graph.vertex_weight.tolist() == [1, 1, 1]


@each_form
@pytest.mark.parametrize(
    ("header", "cells", "values"),
    [
        ("size", ["8 GB", "1.5MB", "2 KiB"], [8e9, 1.5e6, 2048]),
        ("memory", ["4G", "512Mi", "0"], [2**32, 2**29, 0]),
        ("size_mb", ["8 GB", "3", "500 kB"], [8000, 3, 0.5]),
        ("Duration", ["5 days", "1 day?", "2d"], [5, 1, 2]),
        ("runtime", ["1h 30m", "45 min", "PT2H"], [90, 45, 120]),
        ("elapsed", ["00:05:30", "1-00:00:00", "0 days 00:00:02"], [330, 86400, 2]),
    ],
)
def test_cells_with_units(read, header, cells, values):
    graph = read({header: cells})
    is_size = header.startswith(("size", "memory"))
    assert (graph.size if is_size else graph.vertex_weight).tolist() == pytest.approx(values)


@given(st.lists(st.tuples(st.integers(0, 999), st.integers(0, 3)), min_size=3, max_size=3))
def test_any_mix_of_units_gives_bytes(amounts):
    cells = [f"{number} {['B', 'kB', 'MB', 'GB'][power]}" for number, power in amounts]
    assert as_plan({"size": cells}).size.tolist() == [n * 1000**power for n, power in amounts]


@each_form
@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"duration": [1, 2, 3], "runtime": [4, 5, 6]}, "'duration' or 'runtime'; pick .* --work"),
        ({"bytes": [1, 2, 3], "memory": [4, 5, 6]}, "'bytes' or 'memory'; pick .* --size"),
        ({"size": ["1 GB", "5 s", "2 GB"]}, "'5 s' under 'size'"),
        ({"size": ["1 GB", "5", "2 GB"]}, "'5' has no unit"),
        ({"duration": ["1", "TBD", "2"]}, "'TBD' is not a number"),
    ],
)
def test_doubtful_amounts_are_refused(read, columns, cause):
    with pytest.raises(InputError, match=cause):
        read(columns)


@each_form
def test_days_beside_hours_serve_an_order_but_no_partition(read):
    graph = read({"duration": ["2 wks", "3 days", "4 hrs"]})
    assert dirspec.topological_order(graph).tolist() == [0, 1, 2]
    with pytest.raises(InputError, match="working day"):
        dirspec.partition(graph)


@each_form
def test_picking(read):
    columns = {"duration": [1, 2, 3], "runtime": [4, 5, 6], "spill": [7, 8, 9]}
    graph = read(columns, work="Runtime", size="spill")
    assert (graph.vertex_weight.tolist(), graph.size.tolist()) == ([4, 5, 6], [7, 8, 9])
    with pytest.raises(InputError, match="no column or attribute 'spil'"):
        read(columns, work="runtime", size="spil")


@each_form
@pytest.mark.parametrize("header", ["weight", "duration"])
def test_an_empty_cell_counts_1_with_a_note(read, header):
    with pytest.warns(InputWarning, match="work is 1 for the 1 vertex without one"):
        assert read({header: ["5", "", "7"]}).vertex_weight.tolist() == [5, 1, 7]


def test_an_empty_weight_of_an_edge_gets_a_note():
    with pytest.warns(InputWarning, match="weight is 1 for the 1 edge without one"):
        graph = read_graph(io.StringIO("source,target,weight\na,b,5\nb,c,\n"))
    assert graph.weight.tolist() == [5, 1]


def test_a_task_with_a_row_for_each_dependency_keeps_its_duration():
    graph = read_graph(io.StringIO("task,depends_on,duration\na,,5\nb,,6\nc,a,7\nc,b,7\n"))
    assert graph.vertex_weight.tolist() == [5, 6, 7]


@pytest.mark.filterwarnings("ignore::dirspec.InputWarning")
def test_objects_take_the_same_vocabulary():
    work = dict(zip("abcde", [40, 10, 10, 10, 10], strict=True))
    spans = [timedelta(seconds=seconds) for seconds in work.values()]
    frame = pd.DataFrame({"task": list(work), "duration": spans, "depends_on": ["", *"abcd"]})
    network = nx.path_graph(work, nx.DiGraph)
    nx.set_node_attributes(network, work, "toil")
    right = dict(zip("abcde", [0, 1, 1, 1, 1], strict=True))
    assert dirspec.partition(frame) == dirspec.partition(network, work="toil") == right
    with pytest.raises(InputError, match="no column or attribute 'toil'"):
        dirspec.partition(list(network.edges), work="toil")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ([], "work from 'duration'; each result counts 1"),
        (["--size", "out"], "work from 'duration'; sizes from 'out'"),
        (["--no-weights"], "each task counts 1; each result counts 1"),
    ],
)
def test_the_summary_says_what_counted(write, capsys, flags, said):
    plan = write("plan.csv", "task,duration,out,depends_on\na,4,9,\nb,2,8,a\nc,2,7,b\n")
    assert main(["order", str(plan), *flags]) == 0
    assert said in capsys.readouterr().err
