"""What ONNX Runtime really holds for six models, as given and reordered, on Linux.

Run it as `PYTHONPATH=tests ./run python -m benchmarks.onnx_memory`, after a first `./run pytest`.
It downloads three of the models, and writes results/published/speed/onnx_memory.csv.
"""

import tempfile
from pathlib import Path

import numpy as np
import onnx
import pandas as pd
from huggingface_hub import hf_hub_download

import dirspec
from dirspec.onnx.nodes import load_model
from dirspec.onnx.writing import reorder

from support.runtime import SETTINGS, peak_bytes

RNG = np.random.default_rng(1)


def light_model(name):
    """One of ONNX's own test models, with random weights in place of its constant ones."""
    model = onnx.load(Path(onnx.__file__).parent / f"backend/test/data/light/light_{name}.onnx")
    stored = {t.name: onnx.numpy_helper.to_array(t) for t in model.graph.initializer}
    for node in [node for node in model.graph.node if node.op_type == "ConstantOfShape"]:
        weights = RNG.uniform(0, 0.01, stored[node.input[0]]).astype("f")
        model.graph.initializer.append(onnx.numpy_helper.from_array(weights, node.output[0]))
        model.graph.node.remove(node)
    model.ir_version = max(model.ir_version, 4)  # in which a weight need not be an input
    (image,) = (value.name for value in model.graph.input if value.name not in stored)
    return model.SerializeToString(), {image: RNG.random((1, 3, 224, 224), "f")}


def models():
    """Each model's name, its bytes and its inputs."""
    for label in "ResNet-50", "ShuffleNet", "SqueezeNet":
        yield label, *light_model(label.lower().replace("-", ""))

    def fetched(*where):
        return Path(hf_hub_download(*where)).read_bytes()

    words = RNG.integers(1000, 9000, (8, 256))
    inputs = {"input_ids": words, "attention_mask": words * 0 + 1, "token_type_ids": words * 0}
    yield "MiniLM, 8 × 256 tokens", fetched("Xenova/all-MiniLM-L6-v2", "onnx/model.onnx"), inputs
    voice = fetched("rhasspy/piper-voices", "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx")
    inputs = {"input": RNG.integers(1, 100, (1, 100)), "input_lengths": np.array([100])}
    yield "Piper, 100 phonemes", voice, inputs | {"scales": np.array([0, 1, 0], "f")}
    voice = fetched("onnx-community/Kokoro-82M-v1.0-ONNX", "onnx/model_quantized.onnx")
    inputs = {"input_ids": np.ones((1, 12), int), "style": np.ones((1, 256), "f")}
    yield "Kokoro, 12 tokens", voice, inputs | {"speed": np.ones(1, "f")}


def rows(folder):
    given, reordered, saved = (folder / name for name in ("a.onnx", "b.onnx", "inputs.npz"))
    for label, data, inputs in models():
        given.write_bytes(data)
        np.savez(saved, **inputs)
        graph = dirspec.read_graph(given, sample=inputs)
        order = dirspec.topological_order(graph, objective="peak_memory")
        changed = load_model(data)
        reorder(changed, [graph.names[v] for v in order])
        reordered.write_bytes(changed.SerializeToString())
        for name, path, steps in ("given", given, range(graph.n)), ("reordered", reordered, order):
            peaks = {"dirspec": dirspec.order_metrics(graph, steps)["peak_memory"]}
            peaks |= {setting: peak_bytes(path, saved, setting) for setting in SETTINGS}
            yield {"model": label, "order": name} | {k: round(v / 1e6, 1) for k, v in peaks.items()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        table = pd.DataFrame(rows(Path(scratch)))
    table.to_csv(Path(__file__).parents[1] / "results/published/speed/onnx_memory.csv", index=False)
