"""The conditions under which the workflow times a method."""

import pytest

from support.checkout import Checkout

pytestmark = pytest.mark.slow
COUNT_THREADS = """
def measure_speed(*, graph, case, output):
    from pathlib import Path
    from threadpoolctl import threadpool_info
    pools = [pool for pool in threadpool_info() if pool["internal_api"] == "openblas"]
    Path(output).write_text(str(max((pool["num_threads"] for pool in pools), default=1)))
"""


def test_blas_has_no_idle_threads_beside_a_measurement(tmp_path):
    checkout, output = Checkout(tmp_path, copy=True), "results/speed/measurements/path-1000.json"
    checkout.append("benchmarks/measure.py", COUNT_THREADS)
    checkout.run({"graphs": {"a": {"generate": "path", "vertices": 9}}}, output, "--cores", "2")
    assert (checkout.work / output).read_text() == "1"
