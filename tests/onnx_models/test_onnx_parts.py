"""Models that `--onnx` writes, run by ONNX Runtime."""

import re
import shlex

import numpy as np
import onnx
import pytest

import dirspec
from dirspec.cli.main import main

from support import ROOT
from support.models import parse_model
from support.runtime import run_chain

MODEL = """
<ir_version: 8, opset_import: ["": 17, "own": 1]>
g (float[batch, 8] x, bool flag) => (float[batch, 8] early, float[batch, 8] y, float[1] two) {
    two = Constant<value = float[1] {2}>()
    [first] early = MatMul(x, w1)
    [second] b = MatMul(early, shared)
    [call] c = own.Twice(b)
    [branch] d = If(flag) <
        then_branch = yes () => (float[batch, 8] p) { p = MatMul(c, w2) },
        else_branch = no () => (float[batch, 8] q) { q = Mul(early, two) }>
    [third] e = MatMul(d, shared)
    [last] y = Add(e, x)
}
<domain: "own", opset_import: ["": 17]>
Twice (a) => (o) { t = Relu(a)  o = Add(t, t) }
"""
VOICES = {
    "en_US-ljspeech-medium.onnx": ("rhasspy/piper-voices", "en/en_US/ljspeech/medium/"),
    "model_quantized.onnx": ("onnx-community/Kokoro-82M-v1.0-ONNX", "onnx/"),
}


def stored_bytes(path):
    graph = onnx.load(path).graph
    constants = [node.attribute[0].t for node in graph.node if node.op_type == "Constant"]
    return sum(onnx.numpy_helper.to_array(own).nbytes for own in [*graph.initializer, *constants])


def assert_same_outputs(original, folder, inputs):
    paths = [folder / f"part-{p}.onnx" for p in range(len(list(folder.glob("*.onnx"))))]
    for path in paths:
        onnx.checker.check_model(path)
    chained, whole = run_chain(paths, inputs), run_chain([original], inputs)
    assert all(np.array_equal(chained[name], whole[name]) for name in whole)
    return paths


@pytest.fixture(params=["inside", "external"])
def model(tmp_path, request):
    model, rng = parse_model(MODEL), np.random.default_rng(1)
    weights = {name: rng.random((8, 8), "f") for name in ("w1", "w2", "shared")}
    model.graph.initializer.extend(map(onnx.numpy_helper.from_array, weights.values(), weights))
    (tmp_path / "source").mkdir()
    external = {"save_as_external_data": True, "location": "weights", "size_threshold": 0}
    onnx.save(model, tmp_path / "source/m.onnx", **(external if request.param != "inside" else {}))
    return tmp_path / "source/m.onnx"


def inputs(flag=True):
    return {"x": np.random.default_rng(2).random((5, 8), "f"), "flag": np.array(flag)}


def split(model, folder, *flags):
    return main(["partition", str(model), "--dim", "batch=2", "--onnx", str(folder), *flags])


@pytest.mark.parametrize("parts", range(1, 7))
def test_the_parts_compute_the_original_at_another_batch_size(model, tmp_path, parts):
    assert split(model, tmp_path / "parts", "--parts", str(parts), "--imbalance", "least") == 0
    for flag in True, False:
        paths = assert_same_outputs(model, tmp_path / "parts", inputs(flag))
    assert len(paths) == parts
    assert sum(map(stored_bytes, paths)) <= 4 * 256 + 8  # only `shared` is there twice
    for value in (value for path in paths for value in onnx.load(path).graph.input):
        assert [size.dim_param for size in value.type.tensor_type.shape.dim[:1]] in (["batch"], [])


def test_the_summary_gives_what_the_files_hold(model, tmp_path, capsys):
    assert split(model, tmp_path / "parts", "--parameter-limit", "0.3kB") == 0
    rows = re.findall(r"^ +\d+ +\d+ +(\d+) +(\d+)$", capsys.readouterr().err, re.MULTILINE)
    paths = assert_same_outputs(model, tmp_path / "parts", inputs())
    assert [int(held) for held, _ in rows] == list(map(stored_bytes, paths))
    assert [int(sent) for _, sent in rows] == [128, 64, 64, 0]


def test_a_split_into_fewer_parts_leaves_no_old_one_and_a_refusal_changes_nothing(model, tmp_path):
    folder = tmp_path / "parts"
    assert split(model, folder, "--parameter-limit", "100") == 2
    assert not folder.exists()
    for parts in "4", "2":
        assert split(model, folder, "--parts", parts, "--imbalance", "least") == 0
    assert {path.name[:6] for path in folder.glob("part*")} == {"part-0", "part-1"}
    assert split(folder / "part-0.onnx", folder) == 2


@pytest.mark.parametrize("target", ["new.onnx", "source/new.onnx"])
def test_a_reordered_model_finds_its_weights(model, tmp_path, target):
    assert main(["order", str(model), "--dim", "batch=2", "--onnx", str(tmp_path / target)]) == 0
    old, new = (run_chain([path], inputs()) for path in (model, tmp_path / target))
    assert np.array_equal(old["y"], new["y"])


def lightest_stretches(graph, parts, limit):
    """The least weight of the heaviest part, when the file's order is cut into stretches."""
    own, work = graph.values.parameters, np.append(0, np.cumsum(graph.vertex_weight))
    read, least = [own.value[own.reader == v].tolist() for v in range(graph.n)], {0: 0}
    for _ in range(parts):
        before, least = least, {}
        for start, heaviest in before.items():
            held = {}
            for stop in range(start + 1, graph.n + 1):
                held |= {value: own.size[value] for value in read[stop - 1]}
                if sum(held.values()) > limit:
                    break
                weight = max(heaviest, work[stop] - work[start])
                least[stop] = min(least.get(stop, np.inf), weight)
    return least[graph.n]


@pytest.mark.slow
def test_a_transformer_in_four_stages(tmp_path):
    from huggingface_hub import hf_hub_download

    path = hf_hub_download("Xenova/all-MiniLM-L6-v2", "onnx/model.onnx")
    flags = "--dim batch_size=1 --dim sequence_length=128 --parts 4 --imbalance least"
    flags += f" --parameter-limit 50000000 --onnx {tmp_path}/parts -o {tmp_path}/parts.tsv"
    assert main(["partition", path, *flags.split()]) == 0
    words = np.random.default_rng(1).integers(1000, 9000, (3, 17))
    given = {"input_ids": words, "attention_mask": words * 0 + 1, "token_type_ids": words * 0}
    paths = assert_same_outputs(path, tmp_path / "parts", given)
    assert [stored_bytes(own) <= 50_000_000 for own in paths] == [True] * 4
    graph = dirspec.read_graph(path, dimensions={"batch_size": 1, "sequence_length": 128})
    part = [int(line.split("\t")[1]) for line in (tmp_path / "parts.tsv").read_text().splitlines()]
    assert np.bincount(part, graph.vertex_weight).max() <= lightest_stretches(graph, 4, 50_000_000)


@pytest.mark.slow
@pytest.mark.parametrize("name", VOICES)
def test_the_commands_that_the_docs_show_for_voices(tmp_path, monkeypatch, name):
    from huggingface_hub import hf_hub_download

    monkeypatch.chdir(tmp_path)
    (tmp_path / name).symlink_to(hf_hub_download(VOICES[name][0], VOICES[name][1] + name))
    page = (ROOT / "docs/onnx.md").read_text().replace("\\\n", "")
    commands = re.findall(rf"^dirspec (\w+ {name}.*)", page, re.MULTILINE)
    assert [main([*shlex.split(command), "-o", "result.txt"]) for command in commands] == [0, 0]
    words = np.arange(1, 12)[np.newaxis]
    given = {"input_ids": words, "style": np.full((1, 256), 0.1, "f"), "speed": np.ones(1, "f")}
    if name.startswith("en_US"):  # without noise, so that two runs agree
        given = {
            "input": words,
            "input_lengths": np.array([11]),
            "scales": np.array([0, 1, 0], "f"),
        }
    assert len(assert_same_outputs(tmp_path / name, tmp_path / "stages", given)) == 3
    old, new = (run_chain([path], given) for path in (name, "reordered.onnx"))
    assert all(np.array_equal(old[key], new[key]) for key in old)
