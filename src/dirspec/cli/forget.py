"""`dirspec forget`: making a study run one method or one graph again."""

import sys
from argparse import Namespace
from pathlib import Path

from dirspec.support.errors import InputError, counted, optional_import, unknown


def forget(arguments: Namespace) -> None:
    """Delete the records that are asked for, so that the next build makes them anew."""
    optional_import("jsonschema", "a study, like the rest of the extra `study`,")
    from dirspec.study.plan.study import slug
    from dirspec.study.runner.retrying import forget_attempts
    from dirspec.study.store.records import load

    folder = Path("results", arguments.study)
    if not (folder / "runs").is_dir():
        raise unknown(
            "study", arguments.study, (p.parent.name for p in folder.parent.glob("*/runs"))
        )
    if not (arguments.method or arguments.graph):
        raise InputError(f"give --method or --graph; to run all of it again, delete {folder}")
    graphs = {path.name: path for path in sorted((folder / "runs").iterdir())}
    if arguments.graph and not (name := {arguments.graph, slug(arguments.graph)} & graphs.keys()):
        raise unknown("graph", arguments.graph, graphs)
    chosen = [graphs[min(name)]] if arguments.graph else graphs.values()
    records = {path: load(path)["method"] for graph in chosen for path in graph.glob("[!.]*.json")}
    if arguments.method and arguments.method not in records.values():
        raise unknown("method", arguments.method, sorted(set(records.values())))
    doomed = [path for path, method in records.items() if arguments.method in (None, method)]
    for path in doomed:
        forget_attempts(path)
        path.unlink()
    if not arguments.method:  # so that the graph is also read again
        (folder / f"graphs/{min(name)}.npz").unlink(missing_ok=True)
    print(f"Forgot {counted(len(doomed), 'run')}. Build the study again.", file=sys.stderr)
