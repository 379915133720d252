import runpy

import pytest

from support import ROOT, geometric_mean


@pytest.mark.slow
def test_priorities_do_not_bring_the_gain_to_the_distributed_scheduler():
    """On one machine's threads, this computation needs 0.6 of dask's memory."""
    pytest.importorskip("distributed")
    ratios = runpy.run_path(ROOT / "benchmarks/distributed_dask.py")["ratios"]
    assert geometric_mean(ratios(["Cholesky factor"], runs=3)) > 0.7
