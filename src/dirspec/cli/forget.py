"""`dirspec forget`: making a study run one method or one graph again."""

import sys
from argparse import Namespace
from pathlib import Path

from dirspec.support.errors import InputError, counted, optional_import, unknown


def forget(arguments: Namespace) -> None:
    """Delete the records that are asked for, so that the next build makes them anew."""
    optional_import("pydantic", "a study, like the rest of the extra `study`,")
    from dirspec.study.records import forget_runs, load
    from dirspec.study.study import slug

    folder = Path("results", arguments.study)
    if not (folder / "runs").is_dir():
        raise unknown(
            "study", arguments.study, (p.parent.name for p in folder.parent.glob("*/runs"))
        )
    if not (arguments.method or arguments.graph):
        raise InputError(f"give --method or --graph; to run all of it again, delete {folder}")
    graphs = sorted(path.name for path in (folder / "runs").iterdir())
    graph = "*"
    if arguments.graph:
        graph = arguments.graph if arguments.graph in graphs else slug(arguments.graph)
        if graph not in graphs:
            raise unknown("graph", arguments.graph, graphs)
    count = forget_runs(
        folder.parent, folder.name, graph, lambda run: arguments.method in (None, run["method"])
    )
    if arguments.method and not count:
        methods = {load(path)["method"] for path in folder.glob(f"runs/{graph}/[!.]*.json")}
        raise unknown("method", arguments.method, sorted(methods))
    for kind in () if arguments.method else ("sources", "graphs"):  # so that it is read again
        (folder / kind / f"{graph}.npz").unlink(missing_ok=True)
    print(f"Forgot {counted(count, 'run')}. Build the study again.", file=sys.stderr)
