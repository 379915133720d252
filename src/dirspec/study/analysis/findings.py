"""What a study found, in a few sentences that its tables bear out."""

from collections.abc import Iterator

import pandas as pd

from dirspec.methods import METHODS
from dirspec.study.analysis.claims import VERDICTS
from dirspec.study.analysis.paper import is_in_paper, why_unjudged
from dirspec.study.analysis.results import Results, geometric_mean, ratios
from dirspec.support.errors import counted

_HEADLINES = {
    ("orders", "mla"): "Orders: {} has the least total edge length",
    ("acyclic", "cut"): "Acyclic bi-partitions: {} cuts the fewest edges",
    ("bipartition", "backward"): "Directed bi-partitions: {} leaves the fewest edges backward",
    ("memory", "peak_memory"): "Memory: {} has the lowest peak",
}


def _label(name: str) -> str:
    method, _, setting = name.partition(".")
    return METHODS[method].label + f" with {setting}" * bool(setting)


def _versus(comparisons: pd.DataFrame, table: str, metric: str, one: str, other: str) -> str:
    """The one method's value over the other's, and whether the difference could be chance."""
    own = comparisons[(comparisons["table"] == table) & (comparisons["metric"] == metric)]
    for row in own.itertuples():
        if {row.first, row.second} == {one, other}:
            values = row.ratio, row.ratio_low, row.ratio_high
            ratio, *ends = values if row.first == one else (1 / value for value in values)
            interval = "95% interval {:.2f} to {:.2f}; ".format(*sorted(ends)) * (row.graphs > 1)
            luck = "could be chance" if row.could_be_chance else "unlikely to be chance"
            evidence = f"{interval}{luck} on {counted(row.graphs, 'graph')}"
            return f"{ratio:.2f} times that of {_label(other)} ({evidence})"
    return ""


def _unbalanced(runs: pd.DataFrame, method: str) -> str:
    """A smaller cut is easy to have at the cost of the balance."""
    count = int(
        runs.loc[runs["method"] == method].reindex(columns=["balanced"]).eq(False).sum().item()
    )
    return f" {_label(method)} breaks the balance bound in {counted(count, 'run')}." * bool(count)


def _rankings(results: Results, comparisons: pd.DataFrame) -> Iterator[str]:
    for (table, metric), headline in _HEADLINES.items():
        values = results.pivot(table, metric, results.methods(table, ours=True))
        values = values.dropna(how="all").dropna(axis=1)  # one that failed somewhere has no rank
        if len(values) and values.shape[1] > 1:
            best, second, *_ = geometric_mean(ratios(values)).sort_values(kind="stable").index
            margin = _versus(comparisons, table, metric, best, second)
            caveats = "".join(_unbalanced(results.tables[table], name) for name in (best, second))
            yield f"{headline.format(_label(best))}, {margin}.{caveats}"
    if gain := _versus(comparisons, "orders", "mla", "spectral-dir-top", "gorder"):
        yield f"The total edge length of the paper's order, Spectral-dir-top, is {gain}."


def _verdicts(results: Results, claims: pd.DataFrame) -> Iterator[str]:
    count = claims["verdict"].value_counts()
    covered = sum(map(is_in_paper, results.sources.values()))
    tally = ", ".join(f"{count.get(verdict, 0)} {verdict}" for verdict in VERDICTS)
    yield f"The paper's {len(claims)} claims, on {covered} of its 40 graphs: {tally}."
    for row in claims[claims["verdict"] == "contradicted"].head(3).itertuples():
        yield f"Contradicted: {row.claim}. The paper has {row.paper}, and we have {row.measured}."


def findings(results: Results, tables: dict[str, pd.DataFrame]) -> list[str]:
    found = [] if why_unjudged(results.study) else list(_verdicts(results, tables["claims"]))
    found += _rankings(results, tables["comparisons"])
    stages = (
        tables["kway_summary"]
        .dropna(subset="volume")
        .sort_values(["ok", "volume"], ascending=[False, True])
    )
    for row in stages[stages["balanced_%"] == stages["balanced_%"].max()].head(1).itertuples():
        sender, gap = _label(row.method), f"its heaviest part is {row.heaviest:.2f} times the bound"
        found.append(f"Partitions into k parts: {sender} sends the least, and {gap}.")
    if proved := tables["memory"].query("proved == True")["graph"].nunique():
        found.append(
            f"The least memory is proved on {proved} of {counted(len(results.facts), 'graph')}."
        )
    runs = sum(len(results.study.runs(g)) for g in results.sources)
    failed = len(results.failures())
    if results.unread:
        lost = counted(len(results.unread), "graph")
        found.append(f"{lost} could not be read: {', '.join(results.unread)}.")
    if failed:
        found.append(f"{failed} of {counted(runs, 'run')} failed.")
    elif runs:
        which = " on the others" * bool(results.unread)
        found.append(f"Every run{which} is ok: {runs:,} in all.")
    return found
