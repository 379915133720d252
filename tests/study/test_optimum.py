"""Each acyclic bisection's gap to the optimum, against brute force."""

import pandas as pd

from dirspec.graph.instances import INSTANCES
from dirspec.study.experiments import BY_NAME
from dirspec.study.present.figures.optima import over_bound

from support import edges, geometric_mean, literal, random_dag
from support.studies import plan, tabulate


def test_the_gap_is_to_the_least_cut_and_only_for_balanced_parts(write):
    graphs = {f"g{seed}": random_dag(seed, 12, connected=True) for seed in range(4)}
    entries = {}
    for name, graph in graphs.items():
        entries[name] = {"file": str(write(f"{name}.txt", as_text(graph)))}
    methods = ["spectral-dir-acyc", "refined-acyc"]
    results = tabulate(plan({"graphs": entries, "methods": methods}))
    for table, most in ("acyclic", 10), ("tight", 6):
        rows = pd.read_csv(f"results/s/tables/{table}.csv")
        least = {name: least_cut(INSTANCES["acyclic"](g), most) for name, g in graphs.items()}
        kept = rows[rows["balanced"]]
        assert kept["lower_bound"].tolist() == [least[name] for name in kept["graph"]]
        assert (kept["gap"] - (kept["cut"] / kept["lower_bound"] - 1)).abs().max() < 1e-5
        assert kept["proved"].tolist() == (kept["gap"] == 0).tolist()
        assert rows["gap"][~rows["balanced"]].isna().all()
        for method, mean in over_bound(results, BY_NAME[table])[1].items():
            gaps = rows["gap"][rows["method"] == method]
            assert abs(mean - geometric_mean(1 + gaps)) < 1e-5
    assert pd.read_csv("results/s/tables/bounds.csv")["proved"].tolist() == [True] * 8


def as_text(graph):
    return "".join(f"v{u} v{v}\n" for u, v, _ in edges(graph))


def least_cut(graph, most):
    sets = literal.closed_sets(graph)
    sets = sets[(graph.n - most <= sets.sum(axis=1)) & (sets.sum(axis=1) <= most)]
    return (sets[:, graph.tail] != sets[:, graph.head]).sum(axis=1).min()
