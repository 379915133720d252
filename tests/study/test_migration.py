"""A config of an earlier version rebuilds the same rows."""

import pytest
import yaml

from support.samples import OTHER_SAMPLES
from support.studies import plan, present, tabulate


@pytest.mark.parametrize(("version", "counted"), [(1, [1, 5, 9]), (2, [7, 5, 9])])
def test_a_config_of_version_1_keeps_its_weights(tmp_path, write, version, counted):
    write("g.dot", "digraph { a -> b [weight=7] }")
    write("v.csv", "name,size\na,5\nb,0\n")
    write("w.json", OTHER_SAMPLES["workflow.json"])
    graphs = {"drawn": "g.dot", "sized": {"file": "g.dot", "vertices": "v.csv"}, "run": "w.json"}
    config = {"version": version, "studies": {"s": {"graphs": graphs, "methods": ["dfs"]}}}
    for _ in "as given", "as saved":
        rows = tabulate(planned := plan(config.pop("studies")["s"], **config)).tables["orders"]
        rows = rows.set_index("graph")
        assert [rows["mla"]["drawn"], *rows["peak_memory"][["sized", "run"]]] == counted
        present(planned)
        config = yaml.safe_load((tmp_path / "results/s/config.yaml").read_text())
        assert config["version"] == 2


def test_the_bottleneck_of_version_1_keeps_its_transfer_cost():
    study = {"sweeps": {"refined-acyc": {"objective": ["bottleneck"]}}}
    old, new = (plan(study, version=version).study("s") for version in (1, 2))
    assert (old.options, new.options) == ({"refined-acyc": {"transfer_cost": 1}}, {})
