"""What a study found of its methods, in a few plain sentences that its tables bear out."""

import math
from collections.abc import Iterator

import pandas as pd

from dirspec.study.analysis.means import geometric_mean, ratios
from dirspec.study.analysis.names import FAILED, UNBALANCED, Names, in_a_sentence, listed
from dirspec.study.analysis.optimum import optimum_in_words
from dirspec.study.analysis.paper import STAND_INS
from dirspec.study.analysis.results import Results
from dirspec.support.errors import counted

_USUAL = {
    "orders": "mla",
    "acyclic": "cut",
    "tight": "cut",
    "bipartition": "backward",
    "memory": "peak_memory",
}
_HEADLINES = {
    ("orders", "mla"): "{best} gives the orders with the least total edge length",
    ("acyclic", "cut"): "Of the methods that keep an imbalance of {imbalance}, {best} cuts least",
    ("tight", "cut"): "Of the methods that keep {tight_imbalance}, {best} cuts least",
    ("bipartition", "backward"): "In directed graphs, {best} leaves the fewest cut edges backward",
    ("memory", "peak_memory"): "{best} needs the least memory",
}
_SUBJECTS = {
    "orders": "Of the orders",
    "acyclic": "Of the acyclic bisections at an allowed imbalance of {imbalance}",
    "tight": "Of those that keep an imbalance of {tight_imbalance}",
    "bipartition": "Of the bisections of directed graphs",
    "memory": "Of the orders for memory",
}


def headline_metric(results: Results, table: str, usual: str) -> str:
    """The usual metric of a table, unless `show` names others of its metrics."""
    return results.metrics(table, [usual])[0]


def _family(contender: str) -> str:
    return contender.partition(".")[0]


class _Ranking:
    """The contenders of one table that have a value on every graph, the best first."""

    def __init__(self, results: Results, table: str, comparisons: pd.DataFrame) -> None:
        self.results, self.table = results, table
        self.metric = headline_metric(results, table, _USUAL[table])
        self.label = results.labels(table).in_prose
        self.entrants = results.contenders(table, self.metric)
        whole = [name for name in self.entrants if name not in results.failed_in(table)]
        ranked = [name for name in whole if name not in results.unbalanced_in(table)]
        values = results.comparable(table, self.metric, ranked)
        self.values = values[geometric_mean(ratios(values)).sort_values(kind="stable").index]
        self.all_values = results.values(table, self.metric, whole)
        self.tests = comparisons.query("table == @table and metric == @self.metric")

    def _ratio(self, first: str, second: str) -> float:
        both = self.all_values[[first, second]].dropna()
        return float(geometric_mean(ratios(both[[first]], both[second])).item())

    def _covered(self, first: str, second: str) -> str:
        count, every = len(self.all_values[[first, second]].dropna()), len(self.all_values)
        return f" on {count} of {counted(every, 'graph')}" * (count < every)

    def _could_be_chance(self, first: str, second: str) -> bool:
        """Whether the pair was tested on enough graphs, and without a clear result."""
        rows = (
            row for row in self.tests.itertuples() if {row.first, row.second} == {first, second}
        )
        return any(row.could_be_chance and not row.too_few_graphs for row in rows)

    def _evenness(self, first: str, second: str) -> str:
        """A sentence on how even the parts are, since uneven parts make a small cut easy."""
        if "wi" not in self.results.tables[self.table]:
            return ""
        one, other = self.results.pivot(self.table, "wi", [first, second]).median()
        return f" Its parts' median imbalance is {one:.2f}, against {other:.2f}."

    def _lead(self, best: str, rival: str, others: list[str]) -> str:
        """The end of a headline: the best contender's ratio to its rival, or who ties with it."""
        if math.isclose(ratio := self._ratio(best, rival), 1):
            tied = (name for name in others if math.isclose(self._ratio(best, name), 1))
            return f", in a tie with {listed([*map(self.label, tied)])}."
        amount = "many" if self.metric == "backward" else "much"
        chance = " That difference could be chance." * self._could_be_chance(best, rival)
        return f": {ratio:.2f} times as {amount} as {self.label(rival)}.{chance}"

    def _picked(self, best: str) -> str:
        count = sum(_family(name) == _family(best) for name in self.entrants)
        return (
            f" It is the best of {count} settings on the very graphs that it is scored on, which "
            "flatters it."
        ) * (count > 1)

    def headline(self) -> str:
        """Which contender is the best, and by how much; empty without two methods to compare."""
        if not len(self.values) or len(set(map(_family, self.values))) < 2:
            return ""
        best = self.values.columns[0]
        others = [name for name in self.values if _family(name) != _family(best)]
        # Our implementation of dagP's method is a rival only where dagP itself is none.
        superseded = [STAND_INS[name] for name in self.values if name in STAND_INS]
        rival = next((name for name in others if name not in superseded), others[0])
        opening = _HEADLINES.get((self.table, self.metric)) or (
            _SUBJECTS[self.table] + ", {best} has the least {title}"
        )
        title = in_a_sentence(self.results.titles[self.metric])
        return (
            opening.format(best=self.label(best), title=title, **self.results.study.settings)
            + self._lead(best, rival, others)
            + self._evenness(best, rival)
            + self._picked(best)
        )

    def focus(self) -> str:
        """How the focus, at its best setting, compares with each other contender."""
        in_focus, values = self.results.study.in_focus, self.all_values
        ranked = dict.fromkeys([*self.values, *values.dropna(axis=1, how="all")])
        if not (tested := next(filter(in_focus, ranked), None)):
            return ""
        others = [n for n in ranked if not in_focus(n) and len(values[[tested, n]].dropna())]
        if not others:
            return ""
        against = ", ".join(
            f"{self._ratio(tested, name):.2f} times that of {self.label(name)}"
            + self._covered(tested, name)
            + " (which could be chance)" * self._could_be_chance(tested, name)
            for name in others
        )
        subject = _SUBJECTS[self.table].format(**self.results.study.settings)
        title = in_a_sentence(self.results.titles[self.metric])
        return f"{subject}, the {title} of {self.label(tested)} is {against}.{self._picked(tested)}"


def _stages(results: Results, summary: pd.DataFrame) -> Iterator[str]:
    label = results.labels("kway").in_prose
    if "volume" in summary:
        for row in summary.dropna(subset="volume").nsmallest(1, "volume").itertuples():
            yield (
                f"Between several parts, of the methods that keep the balance, {label(row.method)} "
                f"sends the least, and its heaviest part is {row.heaviest:.2f} times the bound."
            )
    if "span" in summary:
        spans = summary.dropna(subset="span").sort_values("span")
        listed = ", ".join(f"{label(row.method)} {row.span:.2f}" for row in spans.itertuples())
        yield f"As jobs, the parts take this many times as long as the fastest ones: {listed}."


def too_few_graphs(comparisons: pd.DataFrame) -> Iterator[str]:
    """A sentence, if some comparison could not have been significant whatever its values."""
    hopeless = comparisons.groupby(["table", "metric"]).filter(lambda t: t["too_few_graphs"].all())
    if len(hopeless):
        which = "no" if len(hopeless) == len(comparisons) else "in some tables no"
        yield (
            f"With only {counted(hopeless['graphs'].max(), 'graph')}, {which} difference can be "
            f"told from chance. That would take at least {hopeless['graphs_needed'].min()} graphs."
        )


def _uneven(results: Results) -> Iterator[str]:
    """A sentence that names each method with runs past the allowed imbalance."""
    label, counts = Names(results.study.settings).in_prose, []
    for table in "acyclic", "bipartition", "synthetic", "tight", "kway", "tradeoff":
        runs = results.tables[table]
        past = runs["balanced"].eq(False).groupby(runs["method"], sort=False).agg(["sum", "size"])
        rows = past[(past["sum"] > 0) & past.index.isin(results.contenders(table))].itertuples()
        if found := [f"{label(name)} {count} of {size}" for name, count, size in rows]:
            counts.append(f"in {table}, {listed(found)}")
    if counts:
        yield (
            f"Some runs are past the allowed imbalance, so their cuts count in no comparison, and "
            f"their methods are marked {UNBALANCED}: {'; '.join(counts)}."
        )


def _planted(results: Results) -> Iterator[str]:
    """How much of the planted partitions our method recovers at each imbalance."""
    runs = results.tables["synthetic"]
    means = runs["recovered"].astype(float).groupby(runs["method"]).mean()
    for name in (name for name in means.index if ".imbalance=" in name):
        plain, _, tight = name.partition(".imbalance=")
        if not results.failed & {name, plain}:
            yield (
                f"{results.labels().in_prose(plain)} puts {means[plain]:.2f} of the vertices on "
                f"their planted side at an imbalance of {results.study.settings['imbalance']}, "
                f"and {means[name]:.2f} at {tight}."
            )


def _completeness(results: Results) -> Iterator[str]:
    runs = sum(len(results.study.runs(graph)) for graph in results.sources)
    for table in "acyclic", "orders":
        for name in sorted(results.absent_in(table)):
            status = results.tables[table].query("method == @name")["status"]
            runs -= (absent := int((status == "absent").sum()))
            yield (
                f"{Names(results.study.settings).label(name)} is absent on {absent} of "
                f"{counted(len(status), 'graph')}, for which dirspec has no answer of it. To run "
                "it there, set dagp to the path of your rMLGP."
            )
    uneven = " ".join(_uneven(results))
    yield from filter(None, [uneven])
    if results.unread:
        lost = counted(len(results.unread), "graph")
        yield f"{lost} could not be read: {', '.join(results.unread)}."
    if failed := len(results.failures()):
        labels = ", ".join(map(Names(results.study.settings).label, sorted(results.failed)))
        yield (
            f"{failed} of {counted(runs, 'run')} failed, of: {labels}. Such a method is marked "
            f"{FAILED}, and where it failed it has no mean and no rank."
        )
    elif runs:
        verdict = "gave a valid result" if uneven else "is ok"
        yield f"Every run{' on the others' * bool(results.unread)} {verdict}: {runs:,} in all."


def findings(results: Results, tables: dict[str, pd.DataFrame]) -> list[str]:
    rankings = [_Ranking(results, table, tables["comparisons"]) for table in _USUAL]
    said = {ranking.table: text for ranking in rankings if (text := ranking.headline())}
    if "acyclic" in said and "tight" in said:
        said["acyclic"] += f" {said.pop('tight')}"
    if "memory" in said and (proved := tables["memory"].query("proved == True")["graph"].nunique()):
        said["memory"] += f" The best order is proved optimal on {counted(proved, 'graph')}."
    return [
        *filter(None, (ranking.focus() for ranking in rankings)),
        *said.values(),
        *_planted(results),
        *optimum_in_words(results),
        *_stages(results, tables["kway_summary"]),
        *too_few_graphs(tables["comparisons"]),
        *_completeness(results),
    ]
