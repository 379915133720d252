"""The stages of MiniLM, timed one by one in ONNX Runtime: `./run python -m benchmarks.onnx_stages`.

It downloads the model with huggingface-hub, which the first `./run pytest` installs, and writes
results/published/speed/onnx_stages.csv.
"""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import onnxruntime
import pandas as pd
from huggingface_hub import hf_hub_download

import dirspec

TOKENS = 128
PARTS = 4
RUNS = 41
SPLITS = {
    "unsplit": {"parts": 1},
    "least": {"parts": PARTS, "imbalance": "least"},
    "least, volume": {"parts": PARTS, "imbalance": "least", "objective": "volume"},
    "bottleneck": {"parts": PARTS, "objective": "bottleneck", "transfer_cost": 1},
    "bottleneck, transfer_cost 100": {
        "parts": PARTS,
        "objective": "bottleneck",
        "transfer_cost": 100,
    },
}


def stages(model, name, folder):
    """For each stage of a split: its row so far, its session, and its inputs."""
    dimensions = {"batch_size": 1, "sequence_length": TOKENS}
    manifest = dirspec.onnx.split(model, folder, dimensions=dimensions, **SPLITS[name])
    words = np.random.default_rng(1).integers(1000, 9000, (1, TOKENS))
    tensors = {"input_ids": words, "attention_mask": words * 0 + 1, "token_type_ids": words * 0}
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    for number, part in enumerate(manifest["parts"]):
        session = onnxruntime.InferenceSession(Path(folder, part["file"]), options)
        inputs = {tensor: tensors[tensor] for tensor in part["inputs"]}
        tensors |= zip(part["outputs"], session.run(None, inputs), strict=True)
        yield {"split": name, "stage": number, "bytes_sent": part["bytes_sent"]}, session, inputs


def milliseconds(session, inputs):
    began = time.process_time()
    session.run(None, inputs)
    return 1000 * (time.process_time() - began)


if __name__ == "__main__":
    model = hf_hub_download("Xenova/all-MiniLM-L6-v2", "onnx/model.onnx")
    with tempfile.TemporaryDirectory() as folder:
        every = [stage for name in SPLITS for stage in stages(model, name, folder)]
    # All stages take turns, since a machine's speed drifts.
    rounds = [[milliseconds(*call) for _, *call in every] for _ in range(RUNS)]
    table = pd.DataFrame(row for row, *_ in every)
    table["milliseconds"] = [
        round(statistics.median(times), 2) for times in zip(*rounds, strict=True)
    ]
    table.to_csv(Path(__file__).parents[1] / "results/published/speed/onnx_stages.csv", index=False)
    print(table.to_string(index=False))
