"""The table of graphs: for each, the job that reads or draws it, and that for its instances."""

import hashlib

from dirspec.formats.registry import REGISTRY
from dirspec.study.plan.config import Config
from dirspec.study.plan.files import external_weights, locate
from dirspec.study.plan.rows import LIBRARY, Row, Table, for_a_job
from dirspec.study.plan.study import PERIODIC, Source, Study
from dirspec.study.plan.watched import watched_files
from dirspec.study.store.own_files import short_path

# Only the job finds out which of these a file needs.
_READERS = sorted({f"dirspec.{format.reader.partition(':')[0]}" for format in REGISTRY.values()})


def download_name(sha256: str) -> str:
    """The file name of a download: its checksum, unless Snakemake would refuse it as periodic."""
    sha256 = sha256.lower()
    return hashlib.sha256(sha256.encode()).hexdigest() if PERIODIC.search(sha256) else sha256


def downloads(source: Source) -> list[str]:
    origin = source.origin
    if "suitesparse" in origin:
        return [f"results/downloads/{origin['suitesparse']}.tar.gz"]
    return (
        [f"results/downloads/sha256/{download_name(origin['sha256'])}"] if "url" in origin else []
    )


def _own_paths(source: Source) -> Config:
    named = {"path": source.origin.get("file"), "vertices": source.spec.get("vertices")}
    return {key: locate(source.name, path) for key, path in named.items() if isinstance(path, str)}


def source_entry(source: Source) -> Config:
    """A graph's entry with the paths of its files, as its job takes it."""
    fetched = {"path": paths[0]} if (paths := downloads(source)) else {}
    return for_a_job(source.spec) | fetched | _own_paths(source)


def _import(source: Source) -> Row:
    paths = list(_own_paths(source).values())
    paths += [data for path in paths for data in external_weights(path)]
    watched = [*map(short_path, paths), *watched_files(source.spec, source.spec.get("options", {}))]
    if "generate" in source.spec:
        modules = ["dirspec.study.sources.generated"]
    elif "function" in source.spec:
        modules = ["dirspec.study.sources.functions", *LIBRARY]
    else:
        modules = ["dirspec.study.sources.files", *_READERS]
    request = {"entry": source_entry(source), "watched": watched}
    return Row("import_graph", request, downloads(source), modules)


def graph_rows(study: Study) -> Table:
    rows, folder = {}, f"results/{study.name}"
    for key, source in study.sources.items():
        drawn = Row("generate_planted", source.spec) if source.synthetic else None
        rows[f"{folder}/sources/{key}.npz"] = drawn or _import(source)
        rows[f"{folder}/graphs/{key}.npz"] = Row("build_instances", {"planted": source.synthetic})
    return rows
