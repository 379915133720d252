"""A guessed reading is right or refused, and a refusal's advice leads to the right graph."""

import csv
import io
import json
import random
import re
import shlex
import sys
import warnings

import pytest

from dirspec import Graph, InputError, InputWarning, read_graph
from dirspec.formats.dot_writing import format_dot

from support import edges, named_edges

NAMES = ["Dig", "Pour slab", "Café", "Ship", "Roof", "Wire", "Paint", "Fit", "Größe", "検査"]
HEADERS = [  # the id, the name, the days, and what comes before
    ("Activity Code", "Activity Name", "Days", "Predecessors"),
    ("Lfd", "Task", "Duration", "depends_on"),
    ("Nr.", "Vorgang", "Dauer", "Vorgänger"),
    ("Código", "Tarea", "Días", "Predecesoras"),
    ("番号", "作業", "日数", "先行"),
    ("Ref", "Activity", "Days", "Preceded by"),
]


def read(text, **options):
    with warnings.catch_warnings(action="ignore"):
        return read_graph(io.StringIO(text), **options)


def random_needs(rng):
    names = rng.sample(NAMES, rng.randint(4, 9))
    return {
        name: rng.sample(names[:v], min(v, rng.randint(v == 1, 3))) for v, name in enumerate(names)
    }


def pairs(needs, name=str):
    return {(name(before), name(task)) for task, listed in needs.items() for before in listed}


@pytest.mark.parametrize("header", HEADERS, ids=lambda header: header[0])
def test_a_plan_in_any_language_with_deleted_and_moved_rows(header):
    for seed in range(150):
        needs = random_needs(rng := random.Random(seed))
        numbers = sorted(rng.sample(range(1, len(needs) + 3), len(needs)))  # with rows deleted
        form = rng.choice(["{}", "{}", "T{}", "1.{}"])
        ids = {name: form.format(number) for name, number in zip(needs, numbers, strict=True)}
        by_name, nothing, joint = rng.random() < 0.3, rng.choice(["", "-", "na"]), rng.choice(",;")
        rows = [
            [ids[task], task, rng.randint(1, 9), joint.join(map(str if by_name else ids.get, up))]
            for task, up in needs.items()
        ]
        rows = [[*row[:3], row[3] or nothing] for row in rows]
        rows.insert(rng.randrange(len(rows)), rows.pop())
        csv.writer(text := io.StringIO()).writerows([header, *rows])
        try:
            graph = read(text.getvalue())
        except InputError as error:
            assert "--columns" in str(error), (seed, error)
            graph = read(text.getvalue(), columns=[header[3], header[1]])
        assert named_edges(graph) in (pairs(needs), pairs(needs, ids.get)), (seed, text.getvalue())
        assert graph.n == len(needs), (seed, text.getvalue())


def test_lists_under_an_unknown_header_get_the_flag_for_each_direction():
    text = 'Activity,Linked to,Days\nA,,2\nB,A,3\nC,"A,B",3\n'
    with pytest.raises(InputError, match="direction") as refusal:
        read(text)
    flags = re.findall(r"--columns ('.*?')", str(refusal.value))
    before, after = (read(text, columns=shlex.split(flag)[0].split(",")) for flag in flags)
    assert named_edges(before) == {("A", "B"), ("A", "C"), ("B", "C")}
    assert named_edges(after) == {(v, u) for u, v in named_edges(before)}


def test_row_numbers_are_not_taken_where_the_plan_has_ids_of_its_own():
    with pytest.raises(InputError, match="ID"):
        read("Code,Task,Predecessors\n1,Dig,\n2,Pour,1\n4,Roof,3\n5,Paint,4\n")


def test_json_with_objects_for_names_is_read_rightly_or_refused():
    tasks = [str, str, lambda name: {"key": name}, lambda name: [name]]
    lists = [
        list,
        lambda names: {"macros": [], "nodes": names},
        lambda names: dict.fromkeys(names, ">=1"),
        lambda names: [{"name": name} for name in names],
        lambda names: [[name, 1] for name in names],
        lambda names: [names],
    ]
    outcomes = set()
    for seed in range(300):
        needs = random_needs(rng := random.Random(seed))
        task, listed, key = rng.choice(tasks), rng.choice(lists), rng.choice(["needs", "deps"])
        records = [{"name": task(name), key: listed(up)} for name, up in needs.items()]
        mapped = {name: listed(up) for name, up in needs.items()}
        nested = {name: {key: up} for name, up in mapped.items()}
        texts = map(json.dumps, [records, {"tasks": records}, mapped, nested])
        text = rng.choice([*texts, "\n".join(map(json.dumps, records))])
        try:
            graph = read(text)
        except InputError as error:
            assert "Python" in str(error), (seed, error)
            outcomes.add("refused")
            continue
        outcomes.add("read")
        assert (named_edges(graph), graph.n) == (pairs(needs), len(needs)), (seed, text)
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 7\n1 2\n1 7 5\n5 6 4\n2 3 4\n", "hMETIS"),
        ("2 3 11\n2 1 2\n3 2 3 1\n5\n1\n8\n", "hMETIS"),
        ("2\n0 0 0\n1 4 1 0\n2 9 1 1\n3 0 1 2\n# a comment\n", "STG"),
        ("0\n3 4\n0 000\n1 1\n2 0 2\n1 1\n", "Scotch"),
        ("1 2\n1 3 4\n2 3\n3 4\n2 4 1\n", "rows differ"),
        ("1,2\n1,3,4,2\n2,3\n3,4\n", "rows differ"),
        ('// a comment\n{"a": ["b"]}', "comment"),
        ('{"a": ["b"],\n // a comment\n "b": []}', "no comments"),
        ("source,target\nload,fit\nfit,report\nclean,fit;report\n", "list of other vertices"),
        ("A -> B\nA & B -> C\n", "list of other vertices"),
        ("task,needs,requirements\na,,GPU\nb,a,\n", "'requirements' names no task"),
        ('task,needs\na,\nb,"{""nodes"": [""a""]}"\n', "objects"),
    ],
)
def test_a_file_without_a_sound_reading_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(text)
    assert "adjlist" not in str(refusal.value)


@pytest.mark.parametrize("filler", ["\n" * 9, " \t\n", "% a net\n\n", "  # a net\n"])
def test_blank_lines_and_comments_do_not_hide_a_hypergraph(filler):
    lines = ["4 7\n", "1 2\n", "1 7 5\n", "5 6 4\n", "2 3 4"]
    with pytest.raises(InputError, match="hMETIS"):
        read(filler + filler.join(lines))


def test_a_flag_forces_a_name_that_looks_like_a_list():
    with pytest.warns(InputWarning, match="one vertex"):
        graph = read_graph(io.StringIO("source,target\nR,D\nD,R & D\n"), format="edgelist")
    assert named_edges(graph) == {("R", "D"), ("D", "R & D")}
    assert read("task,needs\nR,\nD,R\nR & D,D\n").n == 3


def test_a_header_of_two_like_words_is_one_unless_the_rows_use_them():
    assert named_edges(read("target_table,source_table\nb,a\nc,b\n")) == {("a", "b"), ("b", "c")}
    assert read("source_data,target_data\ntarget_data,report\n").m == 2


def test_cytoscapes_single_list_of_elements():
    elements = [{"data": {"id": name}} for name in "ab"]
    elements.append({"data": {"id": "e", "source": "a", "target": "b"}})
    for content in elements, {"elements": elements}:
        assert named_edges(read(json.dumps(content))) == {("a", "b")}


def test_weights_are_never_dropped_in_silence():
    daggen = "digraph { 1 [size=90]; 2 [size=10]; 1 -> 2 [size=8] }"
    with pytest.raises(InputError, match="'size' with --weights-from"):
        read(daggen, weights=True)
    assert edges(read(daggen, weights="size")) == [(0, 1, 8)]
    with pytest.warns(InputWarning, match="2 weights"):
        graph = read_graph(io.StringIO("2 1 011 2\n1.5 9 2 0.5\n2 9 1 0.5\n"), weights=True)
    assert (graph.vertex_weight.tolist(), graph.weight.tolist()) == ([1.5, 2], [0.5, 0.5])


@pytest.mark.parametrize(
    ("chart", "expected"),
    [
        ("A&B --> C", "A&B>C"),
        ("A & B --> C", "A>C B>C"),
        ("A x--> B", "A>B"),
        ("A x--x B", "A>B B>A"),
        ("A <--> B", "A>B B>A"),
        ("A .-> B", "A>B"),
        ('A -- "x --> y; z" --> B', "A>B"),
        ('subgraph "a;b"\nA --> B\nend\nclick A "x;y"', "A>B"),
        ("A[one\ntwo] -- three\nfour --> B -->|five\nsix| C", "A>B B>C"),
    ],
)
def test_mermaid_by_its_own_grammar(chart, expected):
    graph = read(f"flowchart TB\n{chart}\n")
    assert {f"{u}>{v}" for u, v in named_edges(graph)} == set(expected.split())


@pytest.mark.parametrize("form", ["flowchart TB\n{} --> {}\n", "digraph {{ {{{}}} -> {{{}}} }}"])
def test_a_short_text_of_very_many_edges_is_refused(form):
    joint = " & " if "flowchart" in form else " "
    groups = (joint.join(f"{side}{v}" for v in range(5000)) for side in "ab")
    with pytest.raises(InputError, match="limit of 20,000,000"):
        read(form.format(*groups))


def test_zstd_with_a_long_window():
    zstd = pytest.importorskip(
        "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    )
    packer = zstd.ZstdCompressor(options={zstd.CompressionParameter.window_log: 30})
    assert read_graph(io.BytesIO(packer.compress(b"a b\nb c\n") + packer.flush())).m == 2


def test_dot_gives_back_names_with_backslashes():
    names = ["C:\\", "a\\\\", 'x\\"y', "p\\\nq", "\\", "<a>\\", "in\\side"]
    graph = Graph.from_edges(len(names), range(len(names) - 1), range(1, len(names)), names=names)
    assert named_edges(read(format_dot(graph, graph.tail[:0].copy()))) == named_edges(graph)


def test_empty_formatted_cells_far_to_the_right_of_a_table():
    openpyxl = pytest.importorskip("openpyxl")
    sheet = (book := openpyxl.Workbook()).active
    for row in range(1, 6300):  # with all columns, these would be more cells than the limit
        sheet.cell(row, 1, f"v{row}"), sheet.cell(row, 2, f"v{row + 1}")
        sheet.cell(row, 16384).number_format = "0.00"
    book.save(saved := io.BytesIO())
    assert read_graph(io.BytesIO(saved.getvalue())).m == 6299
