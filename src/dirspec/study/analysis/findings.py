"""What a study found, in a few plain sentences that its tables bear out."""

from collections.abc import Iterator

import pandas as pd

from dirspec.study.analysis.claims import VERDICTS
from dirspec.study.analysis.known import KNOWN
from dirspec.study.analysis.paper import STAND_INS, is_in_paper, why_unjudged
from dirspec.study.analysis.results import Results, geometric_mean, ratios
from dirspec.support.errors import counted

_HEADLINES = {
    ("orders", "mla"): "{best} gives the orders with the least total edge length",
    ("acyclic", "cut"): "At an allowed imbalance of {imbalance}, {best} cuts the fewest edges",
    ("tight", "cut"): "At {tight_imbalance}, of the methods that keep it, {best} cuts the fewest",
    ("bipartition", "backward"): "In directed graphs, {best} leaves the fewest cut edges backward",
    ("memory", "peak_memory"): "{best} needs the least memory",
}


def _label(name: str) -> str:
    method, _, setting = name.partition(".")
    if name == "given":
        return "the given order"
    return KNOWN[method].label + f" with {setting}" * bool(setting)


def _chance(comparisons: pd.DataFrame, table: str, metric: str, pair: set[str]) -> str:
    """A sentence, unless the difference is clear, or all that the study compares is in doubt."""
    if comparisons["too_few_graphs"].all():
        return ""
    own = comparisons[(comparisons["table"] == table) & (comparisons["metric"] == metric)]
    found = [row for row in own.itertuples() if {row.first, row.second} == pair]
    return " That difference could be chance." * any(row.could_be_chance for row in found)


def _evenness(results: Results, table: str, pair: list[str]) -> str:
    """A smaller cut is easy to have at the cost of the balance."""
    if "wi" not in results.tables[table]:
        return ""
    one, other = results.pivot(table, "wi", pair).median()
    return f" Its parts' median imbalance is {one:.2f}, against {other:.2f}."


def _ranked(results: Results, table: str, metric: str) -> pd.DataFrame:
    """The values of the methods that solved every graph, the best first."""
    values = results.pivot(table, metric, results.methods(table, ours=True))
    values = values.dropna(how="all").dropna(axis=1)
    if table == "tight":
        values = values.loc[:, results.pivot(table, "balanced", list(values)).eq(1).all()]
    return values[geometric_mean(ratios(values)).sort_values(kind="stable").index]


def _rankings(results: Results, comparisons: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Each table with two methods to compare, and what it says."""
    for (table, metric), headline in _HEADLINES.items():
        values = _ranked(results, table, metric)
        if len(values) and values.shape[1] > 1:
            best, *others = values
            # Our implementation of dagP's method is a rival only where dagP itself is none.
            superseded = [STAND_INS[name] for name in values if name in STAND_INS]
            rival = next(name for name in others if name not in superseded or len(others) == 1)
            factor = geometric_mean(ratios(values[[best]], values[rival])).item()
            amount = "many" if "wi" in results.tables[table] else "much"
            yield (
                table,
                (
                    headline.format(best=_label(best), **results.study.settings)
                    + f": {factor:.2f} times as {amount} as {_label(rival)}."
                    + _evenness(results, table, [best, rival])
                    + _chance(comparisons, table, metric, {best, rival})
                ),
            )


def _verdicts(results: Results, claims: pd.DataFrame) -> str:
    count = claims["verdict"].value_counts()
    covered = sum(map(is_in_paper, results.sources.values()))
    tally = ", ".join(f"{count.get(verdict, 0)} {verdict}" for verdict in VERDICTS)
    return f"The paper's {len(claims)} claims, on {covered} of its 40 graphs: {tally}."


def _stages(tables: dict[str, pd.DataFrame]) -> Iterator[str]:
    stages = tables["kway_summary"].dropna(subset="volume")
    stages = stages.sort_values(["ok", "volume"], ascending=[False, True])
    for row in stages[stages["balanced_%"] == stages["balanced_%"].max()].head(1).itertuples():
        gap = f"its heaviest part is {row.heaviest:.2f} times the bound"
        yield f"Between several parts, {_label(row.method)} sends the least, and {gap}."


def _completeness(results: Results) -> Iterator[str]:
    runs = sum(len(results.study.runs(graph)) for graph in results.sources)
    if results.unread:
        lost = counted(len(results.unread), "graph")
        yield f"{lost} could not be read: {', '.join(results.unread)}."
    if failed := len(results.failures()):
        yield f"{failed} of {counted(runs, 'run')} failed."
    elif runs:
        yield f"Every run{' on the others' * bool(results.unread)} is ok: {runs:,} in all."


def findings(results: Results, tables: dict[str, pd.DataFrame]) -> list[str]:
    found = [] if why_unjudged(results.study) else [_verdicts(results, tables["claims"])]
    said = dict(_rankings(results, tables["comparisons"]))
    if "acyclic" in said and "tight" in said:
        said["acyclic"] += f" {said.pop('tight')}"
    if "memory" in said and (proved := tables["memory"].query("proved == True")["graph"].nunique()):
        said["memory"] += f" The best order is proved optimal on {counted(proved, 'graph')}."
    found += [*said.values(), *_stages(tables)]
    if len(too_few := tables["comparisons"]["too_few_graphs"]) and too_few.all():
        graphs = counted(len(results.facts), "graph")
        found.append(f"With only {graphs}, there are too few to tell a difference from chance.")
    return [*found, *_completeness(results)]
