"""`dirspec.onnx.split`, on models that used to lose something in a split."""

import json

import numpy as np
import onnx
import pytest
from onnxruntime import InferenceSession, quantization

import dirspec
from dirspec.cli.main import main

from support.models import parse_model
from support.runtime import run_chain

HEADER = '<ir_version: 8, opset_import: ["": 17]>'
WIDTH = 64


def sample(rows=3):
    return {"x": np.random.default_rng(rows).random((rows, WIDTH), "f")}


def assert_chain_gives_the_outputs(model, folder, manifest, inputs):
    chained = run_chain([folder / part["file"] for part in manifest["parts"]], inputs)
    whole = run_chain([model], inputs)
    assert all(np.array_equal(chained[name], whole[name]) for name in whole)


def layers(path, count=6):
    """Each layer has a skip, so a dequantised tensor has two readers."""
    body = "".join(
        f"t{i} = Transpose(w{i})  p{i} = MatMul(h{i}, t{i})  h{i + 1} = Add(p{i}, h{i})\n"
        if i % 2
        else f"p{i} = MatMul(h{i}, w{i})  h{i + 1} = Add(p{i}, h{i})\n"
        for i in range(count)
    ).replace("h0", "x")
    ends = f"(float[batch, {WIDTH}] x) => (float[batch, {WIDTH}] h{count})"
    model, rng = parse_model(f"{HEADER} g {ends} {{ {body} }}"), np.random.default_rng(1)
    for i in range(count):
        weight = rng.normal(0, 0.1, (WIDTH, WIDTH)).astype("f")
        model.graph.initializer.append(onnx.numpy_helper.from_array(weight, f"w{i}"))
    onnx.save(model, path)
    return path


@pytest.mark.parametrize("options", [{"imbalance": "least"}, {"objective": "bottleneck"}])
def test_no_weight_of_a_quantised_model_crosses_between_parts(tmp_path, options):
    class Calibration(quantization.CalibrationDataReader):
        def __init__(self):
            self.samples = map(sample, range(1, 5))

        def get_next(self):
            return next(self.samples, None)

    path, folder = tmp_path / "quantised.onnx", tmp_path / "parts"
    quantization.quantize_static(layers(tmp_path / "float.onnx"), path, Calibration())
    manifest = dirspec.onnx.split(path, folder, 5, dimensions={"batch": 2}, **options)
    assert len(manifest["parts"]) > 1
    assert_chain_gives_the_outputs(path, folder, manifest, sample())
    for part in manifest["parts"]:
        onnx.checker.check_model(model := onnx.load(folder / part["file"]))
        assert part["bytes_sent"] <= 2 * 2 * WIDTH  # two activations of one byte for each entry
        for value in (value for value in model.graph.input if value.name != "x"):
            readers = {node.op_type for node in model.graph.node if value.name in node.input}
            assert value.type.tensor_type.elem_type == onnx.TensorProto.INT8
            assert value.type.tensor_type.shape.dim[0].dim_param == "batch"
            assert readers == {"DequantizeLinear"}


def test_the_function_writes_what_the_command_does_and_the_manifest_is_true(tmp_path):
    path, flags = layers(tmp_path / "m.onnx"), "--dim batch=2 --parts 3 --imbalance least"
    assert main(["partition", str(path), *flags.split(), "--onnx", str(tmp_path / "a")]) == 0
    manifest = dirspec.onnx.split(
        onnx.load(path), tmp_path / "b", parts=3, imbalance="least", dimensions={"batch": 2}
    )
    written = [{p.name: p.read_bytes() for p in (tmp_path / name).iterdir()} for name in "ab"]
    assert written[0] == written[1]
    assert json.loads(written[0]["manifest.json"]) == manifest
    assert [part["inputs"] for part in manifest["parts"]] == [["x"], ["h2"], ["h4"]]
    assert [part["outputs"] for part in manifest["parts"]] == [["h2"], ["h4"], ["h6"]]
    assert {part["work"] for part in manifest["parts"]} == {2 * (2 * WIDTH * WIDTH + 2 * WIDTH)}
    assert {part["parameter_bytes"] for part in manifest["parts"]} == {2 * 4 * WIDTH * WIDTH}
    assert [part["bytes_sent"] for part in manifest["parts"]] == [2 * 4 * WIDTH] * 2 + [0]


def test_pins_take_names_and_an_unused_stage_has_no_file(tmp_path):
    path, options = layers(tmp_path / "m.onnx", 1), {"dimensions": {"batch": 1}}
    options |= {"objective": "bottleneck", "pins": {"n0": 1, "n1": 1}}
    manifest = dirspec.onnx.split(path, tmp_path / "parts", 2, **options)
    assert [part["file"] for part in manifest["parts"]] == ["part-1.onnx"]
    assert_chain_gives_the_outputs(path, tmp_path / "parts", manifest, sample())
    with pytest.raises(dirspec.InputError, match="n7"):
        dirspec.onnx.split(path, tmp_path / "other", 2, **options | {"pins": {"n7": 0}})
    assert not (tmp_path / "other").exists()


def test_a_squeeze_without_axes_leaves_the_rank_of_a_joint_open(tmp_path):
    body = "a = Squeeze(x)  b = Relu(a)  c = Neg(b)  y = ReduceSum<keepdims = 0>(c)"
    model = parse_model(f"{HEADER} g (float[batch, {WIDTH}] x) => (float y) {{ {body} }}")
    model.doc_string, model.model_version, model.graph.doc_string = "A licence", 7, "Its use"
    onnx.helper.set_model_props(model, {"labels": "cat, dog"})
    onnx.save(model, path := tmp_path / "m.onnx")
    manifest = dirspec.onnx.split(path, tmp_path, 4, imbalance="least", dimensions={"batch": 1})
    for rows in 1, 3:
        assert_chain_gives_the_outputs(path, tmp_path, manifest, sample(rows))
    part = onnx.load(tmp_path / "part-2.onnx")
    assert (part.doc_string, part.model_version, part.graph.doc_string) == (
        "A licence",
        7,
        "Its use",
    )
    assert part.metadata_props == model.metadata_props


def test_each_overload_of_a_function_brings_the_functions_that_it_calls(tmp_path):
    header = '<domain: "own", opset_import: ["": 17, "own": 1]>'
    model = parse_model(f"""
        <ir_version: 10, opset_import: ["": 17, "own": 1]>
        g (float[3, {WIDTH}] x) => (float[3, {WIDTH}] y) {{ a = own.F(x)  y = own.F(a) }}
        {header} F (i) => (o) {{ o = own.Inner(i) }}
        {header} F (i) => (o) {{ o = Neg(i) }}
        {header} Inner (i) => (o) {{ o = Exp(i) }}
    """)
    for number, name in enumerate(["first", "second"]):
        model.graph.node[number].overload = model.functions[number].overload = name
    onnx.save(model, path := tmp_path / "m.onnx")
    parts = [tmp_path / part["file"] for part in dirspec.onnx.split(path, tmp_path, 2)["parts"]]
    # The formula is the reference, since ONNX Runtime 1.20 mixes up the whole model's overloads.
    assert run_chain(parts, sample())["y"] == pytest.approx(-np.exp(sample()["x"]))
    assert [len(onnx.load(part).functions) for part in parts] == [2, 1]


def test_a_model_that_is_one_if_says_why_it_stays_whole(tmp_path):
    model = parse_model(f"""{HEADER} g (float[2] x, bool flag) => (float[2] y) {{
        y = If(flag) <then_branch = yes () => (float[2] p) {{ p = Relu(x) }},
                      else_branch = no () => (float[2] q) {{ q = Neg(x) }}> }}""")
    with pytest.warns(dirspec.InputWarning, match="1 part and not 2.*inside If is never split"):
        assert len(dirspec.onnx.split(model, tmp_path, parts=2)["parts"]) == 1


def test_an_input_with_a_default_may_get_another_value_in_the_parts(tmp_path):
    ends = "(float[12] x, int64[2] shape) => (float[a, b] y) <int64[2] shape = {3, 4}>"
    model = parse_model(f"{HEADER} g {ends} {{ r = Reshape(x, shape)  y = Relu(r) }}")
    dirspec.onnx.split(model, tmp_path, 2)
    first, second = (InferenceSession(tmp_path / f"part-{p}.onnx") for p in range(2))
    (sent,) = first.run(None, {"x": np.ones(12, "f"), "shape": np.array([2, 6])})
    assert second.run(None, {"r": sent})[0].shape == (2, 6)


@pytest.mark.slow
def test_a_model_in_memory_past_the_limit_of_protobuf_is_refused_with_the_way_out(tmp_path):
    model = onnx.load(layers(tmp_path / "m.onnx"))
    for tensor in model.graph.initializer[:3]:
        tensor.raw_data = bytes(750_000_000)
    with pytest.raises(dirspec.InputError, match="save_as_external_data"):
        dirspec.onnx.split(model, tmp_path / "parts")


@pytest.mark.parametrize("flag", ["-o", "--dot", "--matrix", "--onnx"])
def test_no_output_replaces_the_weights_of_the_model(tmp_path, flag):
    model, weights = layers(tmp_path / "m.onnx"), tmp_path / "w.bin"
    onnx.save(onnx.load(model), model, save_as_external_data=True, location=weights.name)
    before = weights.read_bytes()
    assert main(["order", str(model), "--dim", "batch=1", flag, str(weights)]) == 2
    assert weights.read_bytes() == before


@pytest.mark.parametrize(
    "name", ["manifest.json", "part-1.onnx", "part-7.onnx", "part-0.onnx.data"]
)
def test_a_split_touches_only_what_an_earlier_one_wrote(tmp_path, name):
    model, folder = layers(tmp_path / "m.onnx"), tmp_path / "app"
    folder.mkdir()
    (folder / name).write_text('{"version": 1, "parts": []}')
    for parts in 3, 2:
        status = main(
            ["partition", str(model), "--dim=batch=1", f"--parts={parts}", f"--onnx={folder}"]
        )
        assert status == (2 if name in ("manifest.json", "part-1.onnx") else 0)
    assert (folder / name).read_text() == '{"version": 1, "parts": []}'
    assert not (folder / "part-2.onnx").exists()
