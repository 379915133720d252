"""The sizes and the work of ONNX models as people export them."""

import csv
import json
import re

import numpy as np
import onnx
import onnxruntime
import pytest

import dirspec
from dirspec import InputError, InputWarning, read_graph
from dirspec.cli.main import main

from support.models import parse_model
from support.runtime import SETTINGS, peak_bytes

HEAD = '<ir_version: 8, opset_import: ["": 17, "vendor": 1, "com.microsoft": 1]>'
DATA_DEPENDENT = """g (float[n] x) => (int64[1, found] y) {
    [positive] p = Relu(x)  [where] i = NonZero(p)  [twice] y = Add(i, i) }"""


@pytest.fixture
def save(write):
    return lambda text: write("m.onnx", parse_model(HEAD + text).SerializeToString())


def peak(graph):
    return dirspec.order_metrics(graph, range(graph.n))["peak_memory"]


def test_the_reference_models(shared):
    with (shared / "models/expected.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    for row in rows:
        graph = read_graph(shared / "models" / row["file"], **json.loads(row["options"] or "{}"))
        assert len(dirspec.topological_order(graph)) == graph.n
        if row["figure"] == "peak_memory":
            assert peak(graph) == int(row["right"]), row
        elif row["figure"] == "peak_memory at least":
            assert peak(graph) >= int(row["right"]), row
        elif row["figure"] != "read":
            node = graph.names.index(row["figure"].removeprefix("work of "))
            assert graph.vertex_weight[node] == int(row["right"]), row
    assert len(rows) >= 9


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("g (float[n] x) => (float[1] y) <float[1] a> { a = Relu(x)  y = Neg(a) }", 80),  # stale
        ("g (float[n] x) => (float[n] a, float[n] y) { a = Relu(x) b = Neg(x) y = Neg(b) }", 120),
        (
            "g (float[n] x) => (float[n] y) { w = Constant<value = float[1] {2}>() y = Mul(x, w) }",
            40,
        ),
        ("g (float[n] x) => (float[n] y) <float[n, 2] a> { a = vendor.Op(x)  y = Relu(a) }", None),
        ("g (float[n] x) => (float[n, 2] y) <float[n, 2] a> { a = vendor.Op(x) y = Relu(a) }", 160),
    ],
)
def test_what_a_file_states_counts_only_where_inference_ends(save, text, right):
    graph = read_graph(save(text), dimensions={"n": 10})
    assert (None if graph.doubts.no_sizes else peak(graph)) == right  # None: it contradicts itself


@pytest.mark.parametrize(
    "inside",
    [
        """y = If(c) <then_branch = a () => (float[1] o) { t = Tile(x, k)  o = ReduceSum(t) },
                      else_branch = b () => (float[1] p) { p = ReduceSum(x) }> }""",
        """y = Loop(k, c) <body = b (int64 i, bool go) => (bool on, float[1] o) {
               on = Identity(go)  t = Tile(x, k)  o = ReduceSum(t) }> }""",
        """y = vendor.Inner(x, k) }
           <domain: "vendor", opset_import: ["": 17]>
           Inner (a, b) => (o) { t = Tile(a, b)  o = ReduceSum(t) }""",
    ],
)
def test_what_a_node_holds_inside_counts_and_is_called_an_estimate(save, capsys, inside):
    path = save("g (float[10] x, bool c) => (float[?] y) <int64[1] k = {100}> {" + inside)
    how = {"sample": True} if "Loop" in inside else {}
    graph = read_graph(path, **how)
    assert peak(graph) == 4000 + (400 if how else 4)
    assert graph.vertex_weight[0] >= (100_000 if how else 1000)
    assert main(["order", str(path), "--objective", "peak_memory", *["--measure"] * len(how)]) == 0
    summary = capsys.readouterr().err
    assert ("estimate" in summary, "proved" in summary) == (True, False)


@pytest.mark.parametrize(
    ("inputs", "node", "work"),
    [
        (
            "[7,2,5] x, [2,12,5] w, [2,12,3] r",
            'LSTM<hidden_size=3, direction="bidirectional">',
            2688,
        ),
        ("[7,2,5] x, [1,9,5] w, [1,9,3] r", "GRU<hidden_size=3>", 14 * 9 * 8),
        ("[2,3,5] x, [5,7] w", 'Einsum<equation="bij,jk->bik">', 2 * 3 * 5 * 7),
        ("[2,3,5] x, [2,5,7] w", 'Einsum<equation="...ij, ...jk">', 2 * 3 * 5 * 7),
        ("[3,5] x, [5,7] w, [7,2] r", 'Einsum<equation="ij,jk,kl->il">', 105 + 42),
        ("[2,6,8] x, [2,9,8] k, [2,9,8] v", "com.microsoft.MultiHeadAttention<num_heads=2>", 1728),
        ("[2,6,8] x, [8,24] w, [24] b", "com.microsoft.Attention<num_heads=2>", 2304 + 1152),
    ],
)
def test_multiply_adds(save, inputs, node, work):
    names = ", ".join(own.split()[1] for own in inputs.split(", "))
    text = f"g ({inputs.replace('[', 'float[')}) => (float[] y) {{ y = {node}({names}) }}"
    assert read_graph(save(text)).vertex_weight.tolist() == [work]


def test_all_that_is_unknown_is_named_at_once_and_in_the_models_terms(save):
    with pytest.raises(InputError, match=r"--dim n=VALUE.*NonZero 'where'.*--measure") as raised:
        read_graph(save(DATA_DEPENDENT))
    assert "unk" not in str(raised.value).replace("unknown", "")


def test_unknown_sizes_stop_only_what_needs_them(save):
    graph = read_graph(save(DATA_DEPENDENT), dimensions={"n": 5})
    order = dirspec.topological_order(graph)
    with pytest.warns(InputWarning, match="left out"):
        assert "peak_memory" not in dirspec.order_metrics(graph, order)
    for call in (
        lambda: dirspec.topological_order(graph, objective="peak_memory"),
        lambda: dirspec.lower_bound(graph, "peak_memory"),
        lambda: dirspec.partition(graph),
    ):
        with pytest.raises(InputError, match="--measure"):
            call()


def test_sizes_are_measured_on_a_sample(save, tmp_path, capsys):
    path, sample = save(DATA_DEPENDENT), {"x": [1, -1, 2, 0, 3]}
    assert read_graph(path, sample=sample).size.tolist() == [20, 24, 24]
    assert read_graph(path, sample=True, dimensions={"n": 5}).size.tolist() == [20, 40, 40]
    np.savez(tmp_path / "sample.npz", **sample)
    for given in "x=1,-1,2,0,3", str(tmp_path / "sample.npz"):
        assert main(["order", str(path), "--sample", given, "--objective", "peak_memory"]) == 0
        assert "48 -> 48\nthe peaks are only estimates" in capsys.readouterr().err
    with pytest.raises(InputError, match="unknown input 'z'"):
        read_graph(path, sample={"z": 1})


def test_sequences_and_strings_are_read_and_can_be_measured(save):
    path = save("""g (float[6] x, string[2] s) => (float[?] y, string[2] t) {
        parts = SplitToSequence(x)  y = ConcatFromSequence<axis=0>(parts)  t = Identity(s) }""")
    assert len(dirspec.partition(read_graph(path, sample=True), imbalance="least")) == 3
    assert read_graph(path, sample={"s": ["ab", "cde"]}).size.tolist() == [24, 24, 5]
    assert len(dirspec.topological_order(read_graph(path))) == 3


@pytest.mark.parametrize("location", ["../outside", "link", "ABSOLUTE"])
def test_external_data_is_read_only_from_the_models_own_folder(tmp_path, location):
    model = parse_model(HEAD + "g (float[6] x) => (float[?,?] y) { y = Reshape(x, s) }")
    shape = onnx.numpy_helper.from_array(np.array([2, 3]), "s")
    (folder := tmp_path / "model").mkdir()
    for path in tmp_path / "outside", folder / "inside":
        path.write_bytes(shape.raw_data)
    (folder / "link").symlink_to(tmp_path / "outside")

    def read(location):
        stored = onnx.TensorProto(name="s", dims=[2], data_type=shape.data_type, data_location=1)
        stored.external_data.add(key="location", value=location)
        del model.graph.initializer[:]
        model.graph.initializer.append(stored)
        (folder / "m.onnx").write_bytes(model.SerializeToString())
        return read_graph(folder / "m.onnx")

    assert peak(read("inside")) == 24
    refused = read(location.replace("ABSOLUTE", str(tmp_path / "outside")))
    assert "no file in the model's own folder" in refused.doubts.no_sizes


def branching(unread=""):
    """Three branches, each with an output that stays, in a bad order."""
    branches = {"a": 16, "b": 6, "c": 10}
    nodes = [f"{v} = Tile(x, times_{v})" for v in branches]
    nodes += [f"{v}1, {v}2 = Split({v})" for v in branches]
    nodes += [f"{v}3 = Slice({v}1, zero, end)" for v in branches]
    nodes += [f"{v}4 = ReduceMax({v}2)" for v in branches if v not in unread]
    outputs = ", ".join(f"float[?] {name}" for name in re.findall(r"(\w[34]) =", " ".join(nodes)))
    constants = ", ".join(f"int64[1] times_{v} = {{{times}}}" for v, times in branches.items())
    return f"""g (float[1000000] x) => ({outputs})
        <{constants}, int64[1] zero = {{0}}, int64[1] end = {{2000000}}> {{ {" ".join(nodes)} }}"""


@pytest.mark.slow
def test_the_peak_is_what_onnx_runtime_really_holds(save, tmp_path):
    path, ours, inputs = save(branching()), tmp_path / "ours.onnx", tmp_path / "inputs.npz"
    reorder = ["order", str(path), "--objective", "peak_memory", "--onnx", str(ours)]
    assert main(reorder) == 0
    np.savez(inputs, x=np.ones(10**6, "f"))
    ideal = [peak(read_graph(own)) for own in (path, ours)]
    assert ideal[1] < 0.8 * ideal[0]
    real = [peak_bytes(own, inputs, SETTINGS[2]) for own in (path, ours)]
    assert real == pytest.approx(ideal, rel=0.03)
    assert peak_bytes(ours, inputs, "default") > 1.5 * ideal[1]

    save(branching(unread="abc"))  # which the runtime holds to the end, as docs/onnx.md warns
    assert main(reorder) == 0
    assert peak_bytes(ours, inputs, SETTINGS[2]) > 1.05 * peak(read_graph(ours))


@pytest.mark.slow
def test_inferred_sizes_equal_measured_ones_also_after_the_runtime_has_optimised(tmp_path):
    from huggingface_hub import hf_hub_download

    path, options = (
        hf_hub_download("Xenova/all-MiniLM-L6-v2", "onnx/model.onnx"),
        onnxruntime.SessionOptions(),
    )
    options.optimized_model_filepath, options.log_severity_level = str(tmp_path / "fused.onnx"), 3
    onnxruntime.InferenceSession(path, options)
    for model in path, tmp_path / "fused.onnx":
        dimensions = {"batch_size": 2, "sequence_length": 33}
        inferred, measured = (
            read_graph(model, dimensions=dimensions, sample=s) for s in (None, True)
        )
        assert inferred.size.tolist() == measured.size.tolist()
        assert inferred.vertex_weight.tolist() == measured.vertex_weight.tolist()
