from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dirspec.study.analysis.loading import read_results
from dirspec.study.analysis.means import ratios
from dirspec.study.verdicts import claims, measures
from dirspec.study.verdicts.causes import effects
from dirspec.study.verdicts.claims import judge_claims
from dirspec.study.verdicts.measures import Evidence
from dirspec.study.verdicts.paper import paper
from dirspec.study.verdicts.theses import judge_theses
from dirspec.study.workflow import Plan

LARGEST, ON_BARTH = (
    "Largest factor gained over Gorder on MLA",
    "Factor gained over Gorder on barth, MLA",
)
DAGP = "Graphs on which dagP has the best RCE (%)"


@pytest.fixture
def judge(tmp_path):
    """Verdicts on the paper's first graphs and one of our own, from the rows in `tables`."""

    def verdicts(count, tables, reconstructed=(), theses=False, **settings):
        names = sorted(paper()["graphs"], key=lambda name: name != "barth")[:count]
        graphs = {name: {"suitesparse": f"Group/{name}"} for name in names}
        graphs["own"] = {"generate": "path", "vertices": 9}
        config = {"studies": {"s": {"graphs": graphs, "claims": True, "methods": [], **settings}}}
        study = Plan(config).study("s")
        parts = {}
        for key, source in study.sources.items():
            facts = {"reconstructed": "somehow"} if key in reconstructed else {}
            rows = {
                table: [row | {"status": "ok", "balanced": True} for row in own]
                for table, own in tables(source.name).items()
            }
            parts[key] = {"facts": facts, "tables": rows}
        nothing = {"bounds": {}, "metrics": [], "readings": {}}
        results = read_results({"study": study.to_json(), "scores": parts, **nothing})
        return judge_theses(results) if theses else judge_claims(results)[0].set_index("claim")

    return verdicts


def gains(*factors):
    """Gorder's MLA over ours is each of `factors` at some seed; on our own graph it is 99."""

    def tables(graph):
        own = [99] if graph == "own" else factors
        theirs = [{"method": "gorder", "mla": 10 * factor} for factor in own]
        return {"orders": [{"method": "spectral-dir-top", "mla": 10}, *theirs]}

    return tables


@pytest.mark.parametrize(
    ("graphs", "factors", "verdict"),
    [
        (40, [21], "reproduced"),
        (40, [20.9], "contradicted"),
        (39, [20.9], "undecided"),  # the missing graph could have it
        (40, [10, 10, 27], "undecided"),  # and so could another seed
        (2, [35.1], "exceeded"),
    ],
)
def test_a_maximum(judge, graphs, factors, verdict):
    row = judge(graphs, gains(*factors)).loc[LARGEST]
    assert (row.paper, row.measured, row.graphs) == ("28", f"{factors[0]}", graphs)
    assert (row.verdict, bool(row.cause)) == (verdict, verdict == "contradicted")


@pytest.mark.parametrize(
    ("graphs", "factor", "outcome", "settled"),
    [
        (40, 28, "agrees", True),
        (39, 28, "agrees", False),
        (40, 9, "differs", True),
        (39, 9, "differs", False),
    ],
)
def test_hits_and_misses_are_counted_alike(judge, graphs, factor, outcome, settled):
    row = judge(graphs, gains(factor)).loc[LARGEST]
    assert (row.outcome, row.settled) == (outcome, settled)


def test_the_central_thesis_is_tested_on_its_own_eight_metrics(judge):
    def tables(graph):
        classic = dict.fromkeys(paper()["theses"][0]["tests"][0][3:], 100)
        directed = classic | {"bandwidth": 90, "cut_width": 120}
        rows = {"spectral-dir-top": directed, "spectral-classic-top": classic}
        return {"orders": [{"method": method, **row} for method, row in rows.items()]}

    found = judge(10, tables, theses=True).set_index("metric")
    assert (len(found), set(found["verdict"])) == (8, {"holds in part"})
    row = found.loc["bandwidth"]
    assert (row.ratio, row.better, row.p) == (pytest.approx(0.9), 10, 8 * 2 / 2**10)
    assert list(found.loc[["bandwidth", "cut_width", "mla"], "outcome"]) == [
        "better",
        "worse",
        "unclear",
    ]


def test_a_claim_on_one_graph_needs_no_other(judge):
    assert judge(1, gains(2)).loc[ON_BARTH].verdict == "contradicted"


@pytest.mark.parametrize(
    ("dagp", "verdict"), [("dagp", "contradicted"), ("multilevel-acyc", "undecided")]
)
def test_our_stand_in_contradicts_nothing(judge, dagp, verdict):
    cuts = {"spectral-dir-acyc": 1, "spectral-classic-acyc": 3, "fm-spec-dir-acyc": 2, dagp: 4}
    rows = [{"method": method, "rce": cut / 10} for method, cut in cuts.items()]
    row = judge(40, lambda _: {"acyclic": rows}).loc[DAGP]
    assert (row.measured, row.verdict, "stands in" in row.note) == ("0", verdict, dagp != "dagp")


@pytest.mark.parametrize(
    "settings", [{"claims": False}, {"imbalance": 0.1}, {"options": {"gorder": {"window": 2}}}]
)
def test_other_studies_get_no_verdict(judge, settings):
    found = judge(40, gains(28), **settings)
    assert (len(found), set(found["verdict"])) == (61, {"undecided"})


@pytest.mark.parametrize("name", ["gain", "best_share", "mean_npl", "median_rank", "profile_rank"])
@given(st.integers(0, 999), st.integers(0, 3), st.integers(1, 2))
def test_a_range_holds_whatever_the_missing_graphs_and_the_seeds_give(name, seed, missing, seeds):
    rng, methods, measure = (
        np.random.default_rng(seed),
        ["ours", "gorder", "c"],
        claims.RULES[name].measure,
    )
    runs = pd.DataFrame(
        product("vwxyz", methods, range(seeds)), columns=["graph", "method", "seed"]
    )
    runs["x"] = rng.integers(1, 6, len(runs)) / 5
    known = runs[~runs["graph"].isin([*"vwx"[:missing]])]
    (span,) = measure(Evidence(known, methods, "ours", ["x"], missing))
    (truth,) = measure(Evidence(runs[runs["seed"] == 0], methods, "ours", ["x"]))
    assert span.low - 1e-9 <= truth.measured <= span.high + 1e-9
    assert truth.low == pytest.approx(truth.high)


def test_nine_of_29_cannot_become_eight_of_40():
    runs = pd.DataFrame({"graph": [*map(str, range(29))], "method": "m", "x": [1] * 9 + [0] * 20})
    spans = measures.mean_share(Evidence(runs, ["m"], "m", ["x"], 11))
    assert (spans[0].low, spans[0].high) == (22.5, 50)
    verdicts = [claims.verdict(claims.RULES["true_share"], spans, x) for x in (20, 22.5, 47.5)]
    assert verdicts == ["contradicted", "reproduced", "undecided"]


def test_ratios_with_zeros_and_failures():
    values = pd.DataFrame([[2, 6], [0, 3], [np.nan, 5]])
    assert ratios(values).fillna(-1).to_numpy().tolist() == [[1, 3], [1, 4], [-1, 1]]


def test_a_verdict_that_turns_on_a_reconstructed_graph_says_so(judge):
    def tables(graph):
        return gains(40 if graph == "arc130" else 27)(graph)

    row = judge(5, tables, reconstructed=["arc130", "b2_ss"]).loc[LARGEST]
    assert (row.verdict, row.note) == ("exceeded", "reproduced without the reconstructed arc130")
    assert judge(5, tables, reconstructed=["b2_ss"]).loc[LARGEST].note == ""


def test_a_reading_keeps_dagps_results_only_on_the_same_instance():
    def rows(ours, **about):
        return [{"graph": g, "method": "ours", "x": ours, **about} for g in "abc"]

    runs = pd.DataFrame([*rows(5), *({"graph": g, "method": "dagp", "x": 3} for g in "abc")])
    readings = pd.DataFrame(
        [
            *rows(2, reading="better", same_instance=True),
            *rows(4, reading="still worse", same_instance=True),
            *rows(4, reading="another graph", same_instance=False),
        ]
    )

    def judge(evidence):
        spans = measures.best_share(evidence)
        return spans, claims.verdict(claims.RULES["best_share"], spans, 100)

    found = effects(readings, Evidence(runs, ["ours", "dagp"], "ours", ["x"]), judge, 100)
    assert list(found)[:3] == [
        ("better", "100", "agrees"),
        ("still worse", "0", "stays"),
        ("another graph", "", "needs dagP"),
    ]


def test_a_reading_that_moves_a_value_further_off_removes_nothing():
    runs = pd.DataFrame({"graph": [*"abcd"], "method": "m", "x": 0.4})
    readings = runs.assign(reading="overshoots", same_instance=True, x=0.0)

    def judge(evidence):
        spans = measures.mean_share(evidence)
        return spans, "contradicted" if spans[0].measured else "undecided"

    assert (
        next(effects(readings, Evidence(runs, ["m"], "m", ["x"]), judge, 30)).outcome == "no nearer"
    )


@pytest.mark.parametrize("unit", [1, 1e-3, 1e-9])
def test_no_unit_makes_a_cut_tie_with_a_cut_of_0(unit):
    good, bad, worse = ratios(pd.DataFrame([[0, 2 * unit, 9 * unit]])).iloc[0]
    assert good == 1 and 2 <= bad < worse


@pytest.mark.parametrize(
    ("rule", "method", "stated", "measured", "favours"),
    [
        ("on_par_with_classic", "spectral-dir-top", 8, 6, False),
        ("profile_rank", "gorder", [4, 7], 2, False),
        ("profile_rank", "dfs", [1, 3], 5, False),
        ("profile_rank", "spectral-dir-top", [1, 1], 2, False),
        ("best_share", "spectral-dir", 50, 70, True),
        ("best_share", "kahip", 50, 70, False),
    ],
)
def test_what_favours_the_paper(rule, method, stated, measured, favours):
    spans = [measures.Span(measured, measured, measured)]
    assert claims._favours_paper(claims.RULES[rule], spans, stated, method) == favours
