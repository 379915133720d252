import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from dirspec import InputError
from dirspec.methods import Origin
from dirspec.study.experiments import EXPERIMENTS, runs_of
from dirspec.study.resources import estimated_edges, megabytes, method_minutes
from dirspec.study.study import slug
from dirspec.study.verdicts.paper import is_in_paper, paper
from dirspec.study.workflow import Plan

from support import ROOT
from support.dagp import stand_in

SHIPPED = Plan(yaml.safe_load((ROOT / "config.yaml").read_text()))
GRAPHS = {"barth": {"suitesparse": "Nasa/barth"}}


def plan(dagp=None, **study):
    return Plan({"dagp": dagp, "studies": {"mine": {"graphs": GRAPHS, **study}}}).study("mine")


def test_the_paper_study_has_the_papers_graphs():
    sources = SHIPPED.study("paper").sources.values()
    assert [source.name for source in sources if is_in_paper(source)] == list(paper()["graphs"])
    assert (len(paper()["graphs"]), sum(source.planted for source in sources)) == (40, 150)


def test_resources_follow_the_graph_and_the_attempt():
    small, large = (estimated_edges([], {"generate": "mesh", "vertices": n}) for n in (10, 10**6))
    assert megabytes(small, 1) < megabytes(small, 2) < megabytes(large, 1)
    for profile in "slurm", "generic":
        text = (ROOT / f"workflow/profiles/{profile}/config.yaml").read_text()
        last = yaml.safe_load(text)["retries"] + 1
        assert method_minutes(small, 1, 3600) < 60 < method_minutes(small, last, 3600)


def test_dagp_runs_once_it_is_named(tmp_path):
    added = set(plan(str(stand_in(tmp_path, "answers"))).methods) - set(plan().methods)
    assert added == {"dagp", "dagp-rec"}


def test_sweeps_and_values_from_the_command_line():
    sweeps = {"spectral-dir-top": {"gamma": ["0.25"], "spectral_priority": ["true"]}}
    study = plan(methods=["spectral-dir-top"], sweeps=sweeps, seeds=["3"], imbalance="0.1")
    assert study.imbalance == 0.1
    runs = [(run.seed, run.variant.options) for run in runs_of(study, False).values()]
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
    graphs = plan(graphs={"all": {"files": f"{tmp_path}/*", "reverse": True}}).graphs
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
        rows = [job for job in Plan(config).jobs("s").values() if job.step == "run_method"]
    except InputError as error:
        assert "keep one" in str(error) or "different values" in str(error)
    else:
        assert [row.settings["options"]["tag"] for row in rows] == values


def test_a_key_of_another_workflow_is_let_be_and_a_near_miss_is_not():
    assert list(Plan({"samples": "a.tsv", "studies": {"s": {}}, "seed": 1}).config.studies) == ["s"]
    for key, meant in {"studys": "studies", "method": "methods", "Metrics": "metrics"}.items():
        with pytest.raises(InputError, match=f"Did you mean '{meant}'"):
            Plan({key: {}})


def test_a_study_runs_only_what_it_lists():
    runs = runs_of(plan(methods=["spectral-dir-acyc"]), False).values()
    assert [run.variant.method.name for run in runs] == ["spectral-dir-acyc"]


def test_only_a_method_that_draws_at_random_runs_for_each_seed():
    runs = runs_of(plan(methods=["dfs", "refined-top"], seeds=[4, 5]), False).values()
    expected = [("dfs", 4), ("refined-top", 4), ("refined-top", 5)]
    assert [(run.variant.method.name, run.seed) for run in runs] == expected


def test_the_paper_study_has_nothing_of_ours():
    study = SHIPPED.study("paper")
    origins = {variant.method.origin for e in EXPERIMENTS for variant in e.variants(study)}
    assert origins == {Origin.PAPER}
    assert "bound_graph" not in {job.step for job in SHIPPED.jobs("paper").values()}


@pytest.mark.parametrize("keys", [("mesh", "mesh"), ("1.1", "1.10"), ("1", '"1"'), ("yes", "on")])
def test_keys_that_yaml_takes_for_one_are_refused(write, keys):
    text = "studies:\n  s:\n    graphs:\n" + "".join(f"      {key}: HB/g\n" for key in keys)
    with pytest.raises(InputError, match=f"line 5: the key {keys[1].strip(chr(34))} repeats"):
        Plan(yaml.safe_load(text), [write("c.yaml", text)])


def test_an_exponent_is_a_number_unless_it_is_in_quotes(write):
    text = """
    methods:
      m: {task: order, command: "x {tag} > {output}", options: {tol: 1e-3, tag: "2e5"}}
    studies:
      s: {methods: [m], sweeps: {m: {tol: [1e-6, 5E2]}}}
    """
    study = Plan(yaml.safe_load(text), [write("c.yaml", text)]).study("s")
    assert study.own_methods["m"]["options"] == {"tol": 0.001, "tag": "2e5"}
    assert study.sweeps == {"m": {"tol": [0.000001, 500]}}


def test_the_families_take_the_papers_symbols():
    def parameters(**synthetic):
        study = plan(graphs={}, synthetic={"alphas": [0.1], "draws": 1, **synthetic})
        return [source.entry["parameters"] for source in study.sources.values()]

    assert parameters(families=["ws", "er"]) == [{"k": 50, "p": 0.3}, {"p": 0.2}]
    assert parameters(families={"sbm": {"p_int": 0.5}}) == [{"p_int": 0.5, "p_ext": 0.2}]
    assert parameters(families={"ws": {"k": 50}}, vertices=60) == [{"k": 50, "p": 0.3}]
    with pytest.raises(InputError, match="k is 50"):
        parameters(families={"ws": {"k": 50}}, vertices=40)
    with pytest.raises(InputError, match="Did you mean 'p_int'"):
        parameters(families={"sbm": {"pint": 0.5}})
