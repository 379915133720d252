"""What a reader must know of a study's inputs before trusting its results."""

from collections.abc import Iterator

from dirspec.datasets.planted import FAMILIES
from dirspec.study.analysis.results import Results
from dirspec.study.experiments import Experiment


def _differing(results: Results) -> list[str]:
    """The graphs and files whose checksums are not those that the config gives."""
    expected = results.study.checksums
    found = {
        "graphs": {n: facts["sha256"] for n, facts in results.facts.items()},
        "files": results.watched,
    }
    return [
        f"the {kind.removesuffix('s')} {name}"
        for kind, checksums in expected.items()
        for name, checksum in checksums.items()
        if found[kind].get(name, checksum) != checksum
    ]


def metis_caveat(results: Results, experiment: Experiment) -> str:
    """Write the caveat for a comparison with METIS under a bound that it cannot fully use."""
    allowed = experiment.imbalance(results.study)
    names = results.names(experiment)
    if "metis" not in names or len(names) < 2 or not isinstance(allowed, float) or allowed < 0.1:
        return ""
    return (
        "METIS bounds the light part too, so it stays near an imbalance of "
        f"{allowed / (1 + allowed):.2f} or below, where its rivals may use {allowed:g}."
    )


def caveats(results: Results) -> Iterator[str]:
    study = results.study
    if differing := _differing(results):
        yield (
            "This is not the study that the config was saved from. The checksum differs for "
            f"{', '.join(differing)}."
        )
    notes = {name: " ".join(facts.get("notes", [])) for name, facts in results.facts.items()}
    if changed := [name for name, said in notes.items() if "triangle is arbitrary" in said]:
        yield (
            f"Only an arbitrary triangle was ordered of {', '.join(changed)}. For a graph with "
            "cycles, set dag: feedback or dag: components."
        )
    halved = {
        s.entry["parameters"]["k"] for s in study.sources.values() if s.entry.get("planted") == "ws"
    }
    if "k" not in study.synthetic.families.get("ws", {}) and halved - {FAMILIES["ws"]["k"]}:
        yield (
            f"The paper's k = {FAMILIES['ws']['k']} is too many neighbours for such small WS "
            f"graphs, so k is {min(halved)}. Set it under synthetic: families: ws."
        )
    if lacking := study.uninstalled:
        methods = ", ".join(f"{name} ({package})" for name, package in lacking.items())
        yield f"These methods are left out, since their packages are not installed: {methods}."
    if files := study.ignored_files:
        yield (
            f"A pattern also matches {', '.join(files)}, which by its name is no graph. To read "
            "such a file, give it under file."
        )
    for metric in study.own_metrics:
        if failed := [row for row in results.unmeasured if row["metric"] == metric]:
            example = "On {graph}, for {method}: {message:.300}".format(**failed[0])
            yield (
                f"The metric {metric} failed on {len(failed)} of the runs, whose cells are empty "
                f"and whose methods have no mean of it. {example}"
            )
    for metric in results.signed_metrics:
        yield (
            f"The metric {metric} has negative values, and the summaries take ratios, so it is "
            "only a column of the runs."
        )
