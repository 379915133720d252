"""The memory and the time that ONNX Runtime really takes for a model. Linux only.

As a script: `python tests/support/runtime.py MODEL.onnx INPUTS.npz` prints them for each setting.
"""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import onnxruntime

SETTINGS = "default", "in file order", "in file order, without reuse"


def session(path, setting="default"):
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 3
    if setting != "default":
        options.execution_order = onnxruntime.ExecutionOrder.PRIORITY_BASED
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
    if setting == SETTINGS[2]:
        options.enable_cpu_mem_arena = options.enable_mem_pattern = options.enable_mem_reuse = False
    return onnxruntime.InferenceSession(path, options)


def run_chain(paths, inputs):
    """All tensors that the models give, when each gets what it asks for."""
    tensors = dict(inputs)
    for own in map(session, paths, [SETTINGS[1]] * len(paths)):
        outputs = own.run(None, {value.name: tensors[value.name] for value in own.get_inputs()})
        tensors |= zip((value.name for value in own.get_outputs()), outputs, strict=True)
    return tensors


def _resident(field):
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def _probe(model, inputs, setting):
    runner, feed, seconds = session(model, setting), dict(np.load(inputs)), []
    Path("/proc/self/clear_refs").write_text("5")  # the high-water mark starts again
    before = _resident("VmRSS")
    for _ in range(3):
        began = time.perf_counter()
        runner.run(None, feed)
        seconds.append(time.perf_counter() - began)
    print(json.dumps([_resident("VmHWM") - before, np.median(seconds)]))


def _in_new_process(model, inputs, setting, **environment):
    command = [sys.executable, __file__, model, inputs, setting]
    return json.loads(subprocess.check_output(command, env=os.environ | environment))


def peak_bytes(model, inputs, setting):
    """How far three runs raise the process's resident memory, when freed blocks go back at once."""
    return _in_new_process(model, inputs, setting, MALLOC_MMAP_THRESHOLD_="65536")[0]


if __name__ == "__main__" and len(sys.argv) == 4:
    _probe(*sys.argv[1:])
elif __name__ == "__main__":
    for name in SETTINGS:
        peak, (_, taken) = peak_bytes(*sys.argv[1:], name), _in_new_process(*sys.argv[1:], name)
        print(f"{name}: {peak / 1e6:.1f} MB, {taken:.3f} s")
