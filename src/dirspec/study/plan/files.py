"""Users' files: patterns, their graphs' names, and paths that Snakemake would misread."""

import glob
import os
import re
from collections import Counter

from dirspec.study.plan.config import Config
from dirspec.support.errors import InputError

_SUFFIXES = re.compile(r"(?<=[^/])(\.tar|\.[A-Za-z]\w*)?(\.(gz|bz2|xz))?$")
_SYNTAX = re.compile(r"[{}<>\x00-\x1f\ud800-\udfff]|^\s|\s$|://")


def graph_names(paths: list[str]) -> list[str]:
    """Each file's name, with as much of its suffix and its folder as tells it from the others."""
    shown = [os.fsencode(path).decode(errors="backslashreplace") for path in paths]
    bases = [os.path.basename(path) for path in shown]
    forms = [_SUFFIXES.sub("", base, count=1) for base in bases], bases, shown
    uses = Counter(name for own in zip(*forms, strict=True) for name in set(own))
    return [next((n for n in own if uses[n] == 1), own[-1]) for own in zip(*forms, strict=True)]


def _matches(pattern: str) -> list[str]:
    pattern = os.path.expanduser(pattern)
    found = [pattern] if os.path.isfile(pattern) else glob.glob(pattern, recursive=True)
    return sorted(filter(os.path.isfile, found))


def expand_files(graphs: Config, excluded: list[str]) -> Config:
    """An entry for each match of a pattern. One without any fails once its study is built."""
    expanded: Config = {}
    for key, entry in graphs.items():
        own = {key: entry}
        if "files" in entry and key not in excluded:
            rest, paths = {k: v for k, v in entry.items() if k != "files"}, _matches(entry["files"])
            named = dict(zip(graph_names(paths), paths, strict=True)) or {key: entry["files"]}
            own = {name: {"file": path, **rest} for name, path in named.items()}
        if shared := own.keys() & expanded.keys():
            raise InputError(
                f"two graphs are called '{min(shared)}'; rename one, or narrow the pattern"
            )
        expanded |= own
    return expanded


def locate(graph: str, path: str) -> str:
    path = os.path.expanduser(path)
    if not os.path.isfile(path):
        raise InputError(f"graph {graph}: there is no file {os.path.abspath(path)}")
    return path if ".." in path else os.path.normpath(path)


def is_plain(path: str) -> bool:
    """Whether Snakemake takes the path for what it is, and not for wildcards or variables."""
    return not _SYNTAX.search(path)


def stamp(path: str) -> str:
    """What changes when a file does, for one that cannot be a rule's input."""
    status = os.stat(path)
    return f"{status.st_size}-{status.st_mtime_ns}"
