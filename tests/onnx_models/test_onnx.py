"""Reading ONNX models, and writing them in a new order."""

import io
import json
import random
import re
from pathlib import Path

import numpy as np
import onnx
import onnxruntime
import pytest

from dirspec import InputError, read_graph
from dirspec.cli.main import main
from dirspec.onnx.writing import reorder

from support import named_edges
from support.models import parse_model

MODEL = """
<ir_version: 8, opset_import: ["": 17]>
model (float[batch, 4] x, float[4, 50] w, bool flag) => (float[batch, ?] out) {
    wide = MatMul(x, w)
    other = MatMul(x, w)
    small = ReduceSum(wide)
    less = ReduceSum(other)
    sum = Add(small, x)
    out = If(flag) <
        then_branch = yes () => (float[batch, 4] a) { a = Mul(sum, less) },
        else_branch = no () => (float[batch, 4] b) { b = Identity(x) }
    >
}
"""
INPUTS = {"x": np.ones((2, 4), "f"), "w": np.ones((4, 50), "f"), "flag": np.array(True)}


@pytest.fixture
def model(write):
    return write("m.onnx", parse_model(MODEL).SerializeToString())


def test_onnx_by_hand(model):
    graph = read_graph(model, dimensions={"batch": 3})
    assert graph.vertex_weight.tolist() == [600, 600, 1, 1, 12, 12]
    assert graph.size.tolist() == [600, 600, 4, 4, 48, 48]
    assert {("n3", "n5"), ("n4", "n5")} <= named_edges(graph)  # what the branches read


def test_an_unknown_size_or_dimension_is_named(model):
    with pytest.raises(InputError, match=r"tensor 'wide' is unknown.*--dim batch=VALUE"):
        read_graph(model)
    with pytest.raises(InputError, match="Did you mean 'batch'"):
        read_graph(model, dimensions={"bach": 3})


def test_external_weights_are_not_needed(tmp_path):
    saved = parse_model(MODEL)
    del saved.graph.input[1]
    saved.graph.initializer.append(onnx.numpy_helper.from_array(np.ones((4, 50), "f"), "w"))
    onnx.save(
        saved, tmp_path / "m.onnx", save_as_external_data=True, location="w", size_threshold=0
    )
    (tmp_path / "w").unlink()
    assert read_graph(tmp_path / "m.onnx", dimensions={"batch": 3}).vertex_weight[0] == 600


def test_damaged_models_give_a_graph_or_our_own_error(model):
    rng, sound = random.Random(1), model.read_bytes()
    for _ in range(300):
        data = bytearray(sound)
        data[rng.randrange(len(data))] = rng.randrange(256)
        try:
            assert read_graph(io.BytesIO(data), format="onnx", dimensions={"batch": 3}).n
        except InputError as error:
            assert "the stream" in str(error)


def reordered(path, target, objective, *dimensions):
    flags = [word for setting in dimensions for word in ("--dim", setting)]
    assert main(["order", str(path), "--objective", objective, "--onnx", str(target), *flags]) == 0
    old, new = onnx.load(path), onnx.load(target)
    onnx.checker.check_model(new)
    before, after = ([node.SerializeToString() for node in own.graph.node] for own in (old, new))
    assert sorted(before) == sorted(after)
    del old.graph.node[:], new.graph.node[:]
    assert old == new
    return before != after


def outputs(path, inputs):
    options = onnxruntime.SessionOptions()
    options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
    return onnxruntime.InferenceSession(path, options).run(None, inputs)


def test_the_reordered_model_differs_only_in_its_order(model, tmp_path, capsys):
    assert reordered(model, tmp_path / "new.onnx", "peak_memory", "batch=3")
    assert re.search(
        r"1204 -> 608 .*\n.*\nthe peak memory is proved optimal", capsys.readouterr().err
    )
    assert np.array_equal(outputs(model, INPUTS), outputs(tmp_path / "new.onnx", INPUTS))


def executed(model, inputs, folder):
    """The order in which ONNX Runtime runs the nodes, with the settings of docs/onnx.md."""
    options = onnxruntime.SessionOptions()
    options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
    options.execution_order = onnxruntime.ExecutionOrder.PRIORITY_BASED
    options.enable_profiling, options.profile_file_prefix = True, str(folder / "profile")
    session = onnxruntime.InferenceSession(model, options)
    session.run(None, inputs)
    events = json.loads(Path(session.end_profiling()).read_text())
    return [event["name"][:5] for event in events if re.match("step.*_time", event["name"])]


def test_onnx_runtime_can_be_made_to_follow_the_order(tmp_path):
    saved = parse_model(MODEL)
    for number, node in enumerate(saved.graph.node):
        node.name = f"step{number}"
    for order in "012345", "021345", "130245", "102435":
        names = [f"step{number}" for number in order]
        reorder(saved, names)
        assert executed(saved.SerializeToString(), INPUTS, tmp_path) == names


def test_onnx_runtime_runs_a_shape_first_even_then(tmp_path):
    saved = parse_model("""<ir_version: 8, opset_import: ["": 17]>
        g (float[2] x) => (float[2] y, int64[1] s) { [step0] y = Relu(x)  [step1] s = Shape(x) }""")
    assert executed(saved.SerializeToString(), {"x": np.ones(2, "f")}, tmp_path) == [
        "step1",
        "step0",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["peak_memory", "mla"])
def test_a_transformer_as_people_export_it(tmp_path, objective):
    from huggingface_hub import hf_hub_download

    path = hf_hub_download("Xenova/all-MiniLM-L6-v2", "onnx/model.onnx")
    changed = reordered(
        path, tmp_path / "new.onnx", objective, "batch_size=1", "sequence_length=128"
    )
    assert changed or objective == "peak_memory"  # for which the exporter's order is optimal
    words = np.random.default_rng(1).integers(1000, 9000, (2, 17))
    inputs = {"input_ids": words, "attention_mask": words * 0 + 1, "token_type_ids": words * 0}
    assert np.array_equal(outputs(path, inputs), outputs(tmp_path / "new.onnx", inputs))
