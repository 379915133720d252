"""Plans and tables of edges under the usual conventions, in each kind of file that holds them."""

import csv
import io
import json
import random
import re
import warnings
import zipfile

import pyarrow as pa
import pytest

from dirspec import InputError, read_graph
from dirspec.cli.main import main

from support import named_edges
from support.files import mutate, parquet, workbook

WORDS = ["Design", "Pour slab", "Café", "NA", "Test 2", "Ship", "Phase FS", "R&D", "a.b", "Fit"]
LINKS = ["", "FS", "SS+2 days", "-FS=P-1D", " FF", "FS-1d", " (FS)"]
PLAN = [["Task", "Days", "Predecessors"], ["Design", 5, None], ["Build", 9, 1], ["Test", 2, "1,2"]]
EDGES = {("Design", "Build"), ("Design", "Test"), ("Build", "Test")}


def saved(rows, rng):
    """The rows in a random kind of file."""
    kind, titles = rng.randrange(8), rng.choice([[], [["Plan for May"]], [["Our plan"], []]])
    if kind == 0:
        return workbook([["Notes"]], titles + rows)
    if kind == 1:
        return parquet({name: cells for name, *cells in zip(*rows, strict=True)})
    if kind == 2:
        return json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]).encode()
    padded = [[*title, *[""] * (len(rows[0]) - len(title))] for title in titles]
    writer = csv.writer(text := io.StringIO(), delimiter=rng.choice(",;\t"))
    writer.writerows(rng.choice([titles, padded]) + rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def random_dag(rng):
    names = rng.sample(WORDS, rng.randint(3, 9))
    needs = [
        sorted(rng.sample(range(v), min(v, rng.randint(v == 1, 3)))) for v in range(len(names))
    ]
    return names, needs


def random_plan(rng):
    names, needs = random_dag(rng)
    by = rng.choice(["name", "row", "id", "pointed id"])
    first = 1 if by == "row" else rng.choice([0, 1, 101])
    keys = names if by == "name" else [str(v + first) for v in range(len(names))]
    shape = rng.choice(["{}", "{}", "[{}]", "{{{}}}"])
    joint = rng.choice([",", ", ", ";", "\n"]) if shape == "{}" else ","
    empty = rng.choice(["", "", "NULL", "\\N", "-", "{}"])
    lists = [[keys[u] + (rng.choice(LINKS) if by != "name" else "") for u in own] for own in needs]
    columns = {rng.choice(["Task Name", "task", "Activity", "Widget"]): names}
    if "id" in by:
        columns["ID"] = [key + ".0" * (by == "pointed id") for key in keys]
    if rng.random() < 0.3:
        columns |= {
            f"Predecessor {i + 1}": [[*own[i:], empty][0] for own in lists] for i in range(3)
        }
    else:
        cells = [shape.format(joint.join(own)) if own else empty for own in lists]
        columns[rng.choice(["Predecessors", "depends_on", "Blocked By"])] = cells
    extras = {"From": "2026-01-0{}", "To": "2026-02-0{}", "Duration": "{}"}
    for header in rng.sample(list(extras), rng.randint(0, 3)):
        columns[header] = [extras[header].format(rng.randint(1, 9)) for _ in names]
    header = rng.sample(list(columns), len(columns))
    shown = keys if "id" in by else names
    edges = {(shown[u], shown[v]) for v, own in enumerate(needs) for u in own}
    return [header, *map(list, zip(*(columns[name] for name in header), strict=True))], edges, shown


def random_edge_table(rng):
    names, needs = random_dag(rng)
    edges, null = (
        {(names[u], names[v]) for v, own in enumerate(needs) for u in own},
        rng.choice(["", "NULL", "\\N"]),
    )
    rows = [
        *map(list, sorted(edges)),
        *([null, names[v]] for v, own in enumerate(needs) if not own),
    ]
    header = rng.choice([["parent", "child"], ["From", "To"], ["source_id", "target_id"]])
    return [row[:: len(names) % 2 or -1] for row in [header, *rows]], edges, names


@pytest.mark.parametrize("make", [random_plan, random_edge_table])
def test_a_random_table_comes_back_as_its_graph(make):
    for seed in range(400):
        rows, edges, names = make(rng := random.Random(seed))
        with warnings.catch_warnings(record=True, action="always") as notes:
            graph = read_graph(io.BytesIO(saved(rows, rng)))
        assert (named_edges(graph), set(graph.names)) == (edges, set(names)), (seed, rows)
        assert all(re.search("title|'NA'", str(own.message)) for own in notes), (seed, rows)


def test_a_plan_with_a_slip_is_never_misread_in_silence():
    for seed in range(200):
        rows, edges, _ = random_plan(rng := random.Random(seed))
        column = next(i for i, name in enumerate(rows[0]) if name[:3] in ("Pre", "dep", "Blo"))
        rows[-1][column] = rng.choice(["Desgin", "77", "1 or 2", "1.2"])
        with warnings.catch_warnings(record=True, action="always") as notes:
            try:
                graph = read_graph(io.BytesIO(saved(rows, rng)))
            except InputError:
                continue
        said = [own for own in notes if "title" not in str(own.message)]
        assert said or named_edges(graph) == edges, (seed, rows)


def test_the_reading_is_kept_and_every_command_shows_it(write, capsys):
    path = str(write("plan.xlsx", workbook(PLAN)))
    reading = read_graph(path, dag="upper").reading
    for said in "'S0'", "'Task'", "'Predecessors'", "Design comes before":
        assert said in reading
    assert "Build comes before Design" in read_graph(path, reverse=True).reading
    for command in "info", "order", "partition", "cycles":
        assert main([command, path, *(["--no-weights"] if command == "partition" else [])]) == 0
        printed = "".join(capsys.readouterr())
        assert reading.partition(". ")[2] in printed
        assert "note" not in printed


def test_rows_that_share_a_name_stay_apart():
    with pytest.warns(UserWarning, match="several tasks are called 'Check'"):
        graph = read_graph(io.StringIO("Task,Predecessors\nCheck,\nFix,1\nCheck,2\n"))
    assert named_edges(graph) == {("Check [1]", "Fix"), ("Fix", "Check [3]")}


def test_the_sheet_is_found_or_asked_for():
    assert named_edges(read_graph(io.BytesIO(workbook([["Read me"]], PLAN)))) == EDGES
    two = workbook([["source", "target"], ["a", "b"]], PLAN)
    assert named_edges(read_graph(io.BytesIO(two), sheet="S1")) == EDGES
    for options, message in ({}, "'S0', 'S1'.*--sheet"), ({"sheet": "S2"}, "unknown sheet"):
        with pytest.raises(InputError, match=message):
            read_graph(io.BytesIO(two), **options)


def test_a_merged_cell_counts_in_each_of_its_rows():
    data = workbook([["source", "target"], ["a", "b"], [None, "c"]], merged="A2:A3")
    assert named_edges(read_graph(io.BytesIO(data))) == {("a", "b"), ("a", "c")}


def test_a_formula_without_a_value_is_no_empty_cell():
    with pytest.raises(InputError, match=r"line 3: .* never computed"):
        read_graph(io.BytesIO(workbook([["task", "needs"], ["a"], ["b", "=A2"]])))


def test_vertices_from_a_workbook(write):
    table = write("v.xlsx", workbook([["name", "work"], ["a", 2], ["b", 0.5]]))
    assert read_graph(io.StringIO("a b\n"), vertices=table).vertex_weight.tolist() == [2, 0.5]


def test_parquet_keeps_lists_whole_and_numbers_without_a_point():
    data = parquet({"task": ["a, b", "c"], "needs": [[], ["a, b"]]})
    assert named_edges(read_graph(io.BytesIO(data))) == {("a, b", "c")}
    data = parquet({"parent": [None, 1.0], "child": [1, 2], "weight": [None, 2.5]})
    graph = read_graph(io.BytesIO(data), weights=True)
    assert (graph.names, graph.weight.tolist()) == (["1", "2"], [2.5])


def with_sheet(change):
    source = zipfile.ZipFile(io.BytesIO(workbook(PLAN, merged="A3:A4")))
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            data = source.read(name)
            archive.writestr(name, change(data) if name.endswith("sheet2.xml") else data)
    return file.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        lambda: with_sheet(lambda xml: xml.replace(b'<c r="A2"', b'<c r="XFD1000000"')),
        lambda: with_sheet(lambda xml: xml + b" " * (129 << 20)),
        lambda: parquet(
            {
                "source": pa.DictionaryArray.from_arrays([0] * 5000, ["a" * 10**5]),
                "target": [1] * 5000,
            }
        ),
    ],
    ids=["far row", "large sheet", "long names"],
)
def test_a_small_file_that_holds_too_much(make):
    with pytest.raises(InputError, match="limit"):
        read_graph(io.BytesIO(make()))


@pytest.mark.filterwarnings("ignore::dirspec.InputWarning")
def test_fuzzed_sheets_give_a_graph_or_our_own_error():
    rng, refused = random.Random(1), 0
    for _ in range(100):
        try:
            graph = read_graph(io.BytesIO(with_sheet(lambda xml: mutate(xml, rng))))
        except InputError:
            refused += 1
        else:
            assert len(set(graph.names)) == graph.n
    assert 0 < refused < 100


@pytest.mark.parametrize("header", ["target,weight", "source;Weight", "task\tWEIGHT"])
def test_a_table_with_one_end_and_a_weight_is_refused(header):
    separator = header[-7]
    with pytest.raises(InputError, match="other end"):
        read_graph(io.StringIO(f"{header}\nclean{separator}1.5\nfit{separator}2\n"))
