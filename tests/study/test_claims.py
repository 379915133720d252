import numpy as np
import pandas as pd
import pytest

from dirspec.study.analysis.claims import judge_claims
from dirspec.study.analysis.results import load_results, ratios
from dirspec.study.plan.jobs import Jobs
from dirspec.study.store.records import save

from support import ROOT

GRAPHS = {"barth": {"suitesparse": "Nasa/barth"}, "qh882": {"suitesparse": "Bai/qh882"}}
GRAPHS |= {"own": {"generate": "path", "vertices": 9}}


@pytest.fixture
def judge(tmp_path):
    """Verdicts when Gorder's MLA is each of `factors` times ours, on the graphs above."""

    def verdicts(factors, **settings):
        config = {"studies": {"s": {"graphs": GRAPHS, "claims": True, **settings}}}
        study = Jobs(config, ROOT / "workflow/schemas/config.schema.yaml").studies["s"]
        for graph, factor in zip(GRAPHS, factors, strict=True):
            orders = [
                {"method": "spectral-dir-top", "mla": 10},
                {"method": "gorder", "mla": 10 * factor},
            ]
            cuts = {"spectral-dir-acyc": 3, "spectral-classic-acyc": 3, "fm-spec-dir-acyc": 2}
            cuts["multilevel-acyc"] = 2 if graph == "barth" else 4
            acyclic = [{"method": method, "rce": cut / 10} for method, cut in cuts.items()]
            save(tmp_path / graph, {"facts": {}, "tables": {"orders": orders, "acyclic": acyclic}})
        results = load_results(vars(study), [tmp_path / graph for graph in GRAPHS])
        return judge_claims(results).set_index("claim")

    return verdicts


@pytest.mark.parametrize(
    ("factor", "verdict"), [(21, "reproduced"), (20.9, "differs"), (35.1, "differs")]
)
def test_a_factor_holds_within_a_quarter_on_the_papers_graphs_only(judge, factor, verdict):
    claims = judge([10, factor, 99])
    row = claims.loc["Largest factor gained over Gorder on MLA"]
    assert (row.paper, row.measured, row.graphs, row.verdict) == ("28", f"{factor}", 2, verdict)
    assert claims.loc["Factor gained over Gorder on barth, MLA"].verdict == "reproduced"
    assert claims.loc["Graphs on which KaHIP has the best RCE (%)"].verdict == "not run"


def test_ties_count_and_the_stand_in_is_named(judge):
    row = judge([1, 1, 1]).loc["Graphs on which dagP has the best RCE (%)"]
    assert (row.measured, row.verdict) == ("50", "reproduced")
    assert "multilevel-acyc" in row.note


@pytest.mark.parametrize(
    "settings", [{"claims": False}, {"imbalance": 0.1}, {"options": {"gorder": {"window": 2}}}]
)
def test_other_studies_get_no_verdict(judge, settings):
    assert set(judge([10, 28, 1], **settings)["verdict"]) == {"not run"}


def test_ratios_with_zeros_and_failures():
    values = pd.DataFrame([[2, 6], [0, 3], [np.nan, 5]])
    assert ratios(values).fillna(-1).to_numpy().tolist() == [[1, 3], [1, 4], [-1, 1]]
