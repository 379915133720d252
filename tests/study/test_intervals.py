import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dirspec.study.analysis.intervals import chance, compare_all, estimate, holm


@pytest.mark.parametrize(("graphs", "error"), [(2, 0), (9, 0), (16, 0.02)])
def test_chance_is_scipys_permutation_test(graphs, error):
    differences = np.random.default_rng(graphs).normal(0.3, 1, graphs)
    test = stats.permutation_test(
        [differences], np.sum, permutation_type="samples", n_resamples=2**16
    )
    assert chance(differences) == pytest.approx(test.pvalue, abs=error + 1e-12)


def test_an_interval_is_scipys_bootstrap():
    values = np.random.default_rng(1).normal(10, 2, 30)
    interval = stats.bootstrap(
        [values], np.mean, method="percentile", random_state=1
    ).confidence_interval
    found = estimate(pd.DataFrame({"m": values}), np.mean).loc["m"]
    assert found.tolist() == pytest.approx([values.mean(), *interval], abs=0.08)


def test_holms_correction():
    assert holm(np.array([0.04, 0.01, 0.03, 0.6])) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_only_a_steady_difference_is_more_than_chance():
    base, noise = np.random.default_rng(1).uniform(1, 2, (2, 20))
    values = pd.DataFrame({"half": base / 2, "base": base, "noisy": base * noise / noise[::-1]})
    found = compare_all(values).set_index(["first", "second"])
    assert found.loc[("half", "base"), "ratio"] == pytest.approx(0.5)
    assert found["could_be_chance"].tolist() == [False, False, True]


@pytest.mark.parametrize("graphs", range(1, 9))
def test_too_few_graphs_get_no_interval(graphs):
    base = np.random.default_rng(1).uniform(1, 2, graphs)
    (row,) = compare_all(pd.DataFrame({"less": base**0.5 / 2, "base": base})).itertuples()
    assert row.too_few_graphs == row.could_be_chance == np.isnan(row.ratio_low) == (graphs < 6)
