"""The target `paper` against the published rows, and the target `publish`."""

import pytest

from support.checkout import Checkout, in_one_line, run_module

pytestmark = pytest.mark.slow
CONFIG = """
studies:
  paper:
    graphs: {a: {generate: path, vertices: 9}, b: {generate: star, vertices: 9}}
    methods: [dfs]
"""


def test_paper_reports_an_edited_value_and_only_publish_writes(tmp_path):
    root = Checkout(tmp_path, copy=True).root
    (root / "config.yaml").write_text(CONFIG)

    def build(*words, status=0):
        return in_one_line(run_module(root, "snakemake", *words, "--cores", "2", status=status))

    build("publish")
    orders = root / "results/published/orders.csv"
    assert "2 are equal, 0 differ, 0 are new and 0 are missing" in build("paper")

    header, first, second = orders.read_text().splitlines()
    cells = first.split(",")
    cells[header.split(",").index("mla")] = "77"
    edited = "\n".join([header, ",".join(cells), second, second.replace("b,", "c,", 1), ""])
    orders.write_text(edited)
    assert "1 are equal, 1 differ, 0 are new and 1 are missing" in build("paper")
    differences = (root / "results/paper/tables/differences.csv").read_text()
    assert "orders,a,dfs,1,differs,mla,77,8" in differences
    assert "lacks 1 published result" in build("publish", status=1)
    assert orders.read_text() == edited
