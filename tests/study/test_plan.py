import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from dirspec import InputError
from dirspec.study.analysis.paper import is_in_paper, paper
from dirspec.study.plan.plan import Plan
from dirspec.study.plan.resources import estimated_edges, megabytes, method_minutes
from dirspec.study.plan.study import slug

from support import ROOT
from support.dagp import stand_in

SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"
SHIPPED = Plan(yaml.safe_load((ROOT / "config.yaml").read_text()), SCHEMA).studies
GRAPHS = {"barth": {"suitesparse": "Nasa/barth"}}


def plan(dagp=None, **study):
    return Plan({"dagp": dagp, "studies": {"mine": {"graphs": GRAPHS, **study}}}, SCHEMA).studies[
        "mine"
    ]


def test_the_paper_study_has_the_papers_graphs():
    sources = SHIPPED["paper"].sources.values()
    assert [source.name for source in sources if is_in_paper(source)] == list(paper()["graphs"])
    assert (len(paper()["graphs"]), sum(source.synthetic for source in sources)) == (40, 150)


def test_resources_follow_the_graph_and_the_attempt():
    small, large = (estimated_edges([], {"generate": "mesh", "vertices": n}) for n in (10, 10**6))
    assert megabytes(small, 1) < megabytes(small, 2) < megabytes(large, 1)
    for profile in "slurm", "generic":
        text = (ROOT / f"workflow/profiles/{profile}/config.yaml").read_text()
        last = yaml.safe_load(text)["retries"] + 1
        assert method_minutes(small, 1, 3600) < 60 < method_minutes(small, last, 3600)


def test_dagp_runs_once_it_is_named(tmp_path):
    added = set(plan(str(stand_in(tmp_path, "answers"))).settings["methods"]) - set(
        plan().settings["methods"]
    )
    assert added == {"dagp", "dagp-rec"}


def test_sweeps_and_values_from_the_command_line():
    sweeps = {"spectral-dir-top": {"gamma": ["0.25"], "spectral_priority": ["true"]}}
    study = plan(methods=["spectral-dir-top"], sweeps=sweeps, seeds=["3"], imbalance="0.1")
    assert study.settings["imbalance"] == 0.1
    runs = [(run.seed, run.variant.options) for run in study.runs("barth").values()]
    assert runs == [(3, {}), (3, {"gamma": 0.25}), (3, {"spectral_priority": True})]


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"exlude": []}, "Did you mean 'exclude'"),
        ({"exclude": ["bart"]}, "Did you mean 'barth'"),
        ({"methods": ["gordr"]}, "Did you mean 'gorder'"),
        ({"methods": ["dagp"], "dagp": "absent"}, "rMLGP"),
        ({"options": {"gorder": {"windo": 2}}}, "Did you mean 'window'"),
        ({"sweeps": {"spectral-dir": {"gamma": [2]}}}, "from 0 to 1"),
        ({"graphs": {"g": {"flie": "g.dot"}}}, "graphs.g: unknown key 'flie'"),
        ({"graphs": {"g": {"file": "a", "suitesparse": "b/c"}}}, "exactly one"),
        ({"graphs": {"g": {"suitesparse": "../../x"}}}, "GROUP/NAME"),
        ({"synthetic": {"methods": ["dfs"]}}, "makes an order"),
    ],
)
def test_mistakes_are_refused_by_name(study, message):
    with pytest.raises(InputError, match=message):
        plan(**study)


@given(st.text(), st.text())
def test_slugs_are_safe_and_distinct(one, other):
    assert (slug(one) == slug(other)) == (one == other)
    assert slug(one).isascii()
    assert slug(one)[0] not in ".-"
    assert not set(slug(one)) & set("/ $'\"{}")


def test_each_match_of_a_pattern_is_named_after_its_file(tmp_path):
    for name in "a.csv", "a.dot", "b.v2.mtx.gz", "c[1]":
        (tmp_path / name).touch()
    graphs = plan(graphs={"all": {"files": f"{tmp_path}/*", "reverse": True}}).settings["graphs"]
    assert list(graphs) == ["a.csv", "a.dot", "b.v2", "c[1]"]
    assert graphs["b.v2"] == {"file": f"{tmp_path}/b.v2.mtx.gz", "reverse": True}


@pytest.mark.parametrize("values", [["2.0", "2"], [2, "2"], [2.0, 2], [True, "True"]])
@pytest.mark.parametrize("key", ["sweeps", "grid"])
def test_each_value_of_a_sweep_runs_or_is_refused(key, values):
    config = {
        "methods": {"m": {"task": "order", "command": "echo {tag} > {output}"}},
        "studies": {"s": {"graphs": GRAPHS, "methods": ["m"], key: {"m": {"tag": values}}}},
    }
    try:
        rows = Plan(config, SCHEMA).runs("s").values()
    except InputError as error:
        assert "keep one" in str(error) or "different values" in str(error)
    else:
        assert [row.request["options"]["tag"] for row in rows] == values


def test_a_key_of_another_workflow_is_let_be_and_a_near_miss_is_not():
    assert list(Plan({"samples": "a.tsv", "studies": {"s": {}}}, SCHEMA).studies) == ["s"]
    for key, meant in {"studys": "studies", "method": "methods", "Metrics": "metrics"}.items():
        with pytest.raises(InputError, match=f"Did you mean '{meant}'"):
            Plan({key: {}}, SCHEMA)


def test_a_study_runs_only_what_it_lists():
    runs = plan(methods=["spectral-dir-acyc"]).runs("barth").values()
    assert [run.method.name for run in runs] == ["spectral-dir-acyc"]


def test_only_a_method_that_draws_at_random_runs_for_each_seed():
    runs = plan(methods=["dfs", "refined-top"], seeds=[4, 5]).runs("barth").values()
    expected = [("dfs", 4), ("refined-top", 4), ("refined-top", 5)]
    assert [(run.method.name, run.seed) for run in runs] == expected
