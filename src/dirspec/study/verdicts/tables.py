"""A study's tables together with those that judge the paper."""

import pandas as pd

from dirspec.study.analysis.results import Results
from dirspec.study.analysis.tables import all_tables
from dirspec.study.study import Source
from dirspec.study.verdicts.claims import judge_claims
from dirspec.study.verdicts.paper import is_in_paper, paper
from dirspec.study.verdicts.theses import judge_theses

_APPENDIX_B = ["application", "paper_vertices", "paper_entries", "paper_symmetry"]


def _beside_the_paper(results: Results, graphs: pd.DataFrame) -> pd.DataFrame:
    """Put the values of the paper's appendix B beside the measured ones."""
    stated = {
        name: paper()["graphs"][name]
        for name, entry in results.study.graphs.items()
        if results.study.claims
        if isinstance(entry.get("suitesparse", ""), str) and is_in_paper(Source(name, entry))
    }
    theirs = pd.DataFrame(stated.values(), list(stated), _APPENDIX_B).reindex(graphs["graph"])
    place = graphs.columns.get_loc("symmetry") + 1
    columns = [graphs.iloc[:, :place], theirs.reset_index(drop=True), graphs.iloc[:, place:]]
    return pd.concat(columns, axis=1)


def tables_with_verdicts(results: Results) -> dict[str, pd.DataFrame]:
    tables = all_tables(results)
    tables["graphs"] = _beside_the_paper(results, tables["graphs"])
    tables["theses"] = judge_theses(results)
    tables["claims"], tables["readings"] = judge_claims(results)
    return tables
