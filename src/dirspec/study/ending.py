"""What a build says when it ends: the summaries that it wrote, and the graphs that it lost."""

import sys
from pathlib import Path

from dirspec.study.store.records import load

_SUMMARIES = "*/summary.txt"
_NOTES = "*/sources/.*.note", "downloads/*/.*.note"


def dates() -> dict[Path, int]:
    """When each file was written that the end of a build looks at."""
    paths = (path for pattern in (_SUMMARIES, *_NOTES) for path in Path("results").glob(pattern))
    return {path: path.stat().st_mtime_ns for path in sorted(paths)}


def announce(before: dict[Path, int]) -> None:
    """Print each summary that is new since the `dates` given.

    A build of single files has no summary to name a graph that failed, so it fails here.
    """
    written = [path for path, date in dates().items() if before.get(path) != date]
    summaries = [path for path in written if path.name == "summary.txt"]
    for path in summaries:
        print(path.read_text("utf-8"), end="")
        print(f"The tables and figures are beside the report: {path.with_name('report.html')}")
    sys.stdout.flush()
    causes = {cause for path in {*written} - {*summaries} if (cause := load(path).get("failure"))}
    if causes and not summaries:
        sys.exit("\n".join(f"dirspec: {cause}" for cause in sorted(causes)))
