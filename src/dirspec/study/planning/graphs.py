"""A study's `graphs`, expanded into one entry for each graph, from each way to name them."""

import glob
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from dirspec.study.own_methods import Entry
from dirspec.study.planning.collection import FILTERS, Collection, is_pattern
from dirspec.study.planning.functions import check_function
from dirspec.support.errors import InputError

_SUFFIXES = re.compile(r"(?<=[^/])(\.tar|\.[A-Za-z]\w*)?(\.(gz|bz2|xz))?$")
_ABOUT_THE_DATA = re.compile(
    r"(read_?me|licen[cs]e|copying|changelog|citation|notice)([._-].*)?"
    r"|(notes?|authors|credits|sources?|(md5|sha\d*)sums?|checksums?)(\.(txt|md|rst))?",
    re.IGNORECASE,
)
_MATRIX = re.compile(r"([\w*?\[\]!+-]+/)?[\w*?\[\]!+-]+")  # with no dot, unlike most files
_MATRIX_PATH = re.compile(r"\w[\w.+-]*/\w[\w.+-]*")


def graph_names(paths: list[str]) -> list[str]:
    """Each file's name, with as much of its suffix and its folder as tells it from the others."""
    shown = [os.fsencode(path).decode(errors="backslashreplace") for path in paths]
    bases = [os.path.basename(path) for path in shown]
    forms = [_SUFFIXES.sub("", base, count=1) for base in bases], bases, shown
    uses = Counter(name for spellings in zip(*forms, strict=True) for name in set(spellings))
    return [
        next((n for n in spellings if uses[n] == 1), spellings[-1])
        for spellings in zip(*forms, strict=True)
    ]


def matching_files(pattern: str) -> list[str]:
    pattern = os.path.expanduser(pattern)
    found = [pattern] if os.path.isfile(pattern) else glob.glob(pattern, recursive=True)
    return sorted(filter(os.path.isfile, found))


def is_about_the_data(path: str) -> bool:
    """Whether a file is named like a README or a licence, which lie beside graphs and are none."""
    return bool(_ABOUT_THE_DATA.fullmatch(os.path.basename(path)))


def locate(graph: str, path: str) -> str:
    """The path of a graph's file, which must exist."""
    path = os.path.expanduser(path)
    if os.path.isdir(path):
        pattern = os.path.join(path, "*")
        raise InputError(
            f"graph {graph}: {path} is a folder; for a graph from each file in it, write "
            f'{{files: "{pattern}"}}'
        )
    if not os.path.isfile(path):
        raise InputError(f"graph {graph}: there is no file {os.path.abspath(path)}")
    return path if ".." in path else os.path.normpath(path)


def external_weights(path: str) -> list[str]:
    """The files beside an ONNX model in which exporters put its weights."""
    names = f"{path}.data", f"{path}_data", f"{path.removesuffix('.onnx')}.data"
    return list(filter(os.path.isfile, names)) if path.endswith(".onnx") else []


def _entry_for(text: str) -> Entry:
    """Turn a bare text into a graph's entry: a file or a pattern if one fits, or else a matrix."""
    path = os.path.expanduser(text)
    in_a_folder = "/" in path and os.path.isdir(os.path.dirname(path))
    if _MATRIX.fullmatch(text) and not (os.path.exists(path) or (in_a_folder and glob.glob(path))):
        return {"suitesparse": text}
    return {"files" if is_pattern(text) and not os.path.exists(path) else "file": text}


def _is_table(key: str, value: Any) -> bool:
    """Whether this is the path of a table of vertices, and no range of their number."""
    return key == "vertices" and isinstance(value, str)


class GraphList:
    """Builds the graphs of one study. `ignored` has the files that were taken for no graph."""

    def __init__(self, study: str, excluded: list[str], collection: Collection) -> None:
        self.study = study
        self.excluded = excluded
        self.collection = collection
        self.ignored: list[str] = []

    def _files(self, key: str, entry: Entry) -> Entry:
        """Expand a pattern into an entry for each file. Without a match, the build fails later."""
        rest = {name: value for name, value in entry.items() if name != "files"}
        paths = matching_files(entry["files"])
        if not os.path.isfile(entry["files"]):
            self.ignored += filter(is_about_the_data, paths)
            paths = [path for path in paths if not is_about_the_data(path)]
        named = dict(zip(graph_names(paths), paths, strict=True)) or {key: entry["files"]}
        return {name: {"file": path, **rest} for name, path in named.items()}

    def _matrices(self, key: str, entry: Entry, keyed: bool) -> Entry:
        """Expand a SuiteSparse entry into one for each matrix.

        A single matrix keeps the entry's key. Those of a list or a pattern go by their own names.
        """
        name = entry["suitesparse"]
        several = not isinstance(name, str) or is_pattern(name)
        names = [name] if isinstance(name, str) else name
        filters = {k: v for k, v in entry.items() if k in FILTERS and not _is_table(k, v)}
        if filters or not all(map(_MATRIX_PATH.fullmatch, names)):
            names = self.collection.matrices(self.study, key, {"suitesparse": name, **filters})
        rest = {option: value for option, value in entry.items() if option not in filters}
        if keyed and not several:
            return {key: rest | {"suitesparse": names[0]}}
        return {path: rest | {"suitesparse": path} for path in names}

    def _expanded(self, key: str, entry: Entry | str, keyed: bool) -> Entry:
        entry = _entry_for(entry) if isinstance(entry, str) else entry
        if keyed and key in self.excluded:
            return {key: entry}
        if "suitesparse" in entry:
            return self._matrices(key, entry, keyed)
        if "files" in entry:
            return self._files(key, entry)
        if "suitesparse" in entry.get("matrix", {}):
            (matrix,) = self._matrices(key, entry["matrix"], keyed=True).values()
            entry = entry | {"matrix": matrix}
        if "function" in entry:
            options = entry.get("options", {})
            needed = check_function(entry["function"], 0, options, ("seed",))
            if lacking := [option for option in needed if option not in options]:
                raise InputError(f"{entry['function']} needs the option {lacking[0]}")
        seeds = entry.get("seed")
        if isinstance(seeds, list):
            drawn = [entry | {"seed": seed} for seed in seeds]
            return {f"{key}-{e['seed']}" if keyed else _name_of(e): e for e in drawn}
        return {key if keyed else _name_of(entry): entry}

    def _all(self, given: Any) -> Iterator[tuple[str, Entry]]:
        keyed = isinstance(given, Mapping)
        models = given.values() if keyed else given
        entries = [model if isinstance(model, str) else model.given() for model in models]
        for key, entry in zip(given if keyed else map(_key_of, entries), entries, strict=True):
            try:
                yield from self._expanded(key, entry, keyed).items()
            except InputError as error:
                raise InputError(f"graph {key}: {error}") from None

    def expand(self, given: Any) -> Entry:
        """One entry for each graph of a mapping or a list, by the graph's name."""
        entries = list({repr(item): item for item in self._all(given)}.values())  # each once
        keys = given if isinstance(given, Mapping) else {}
        short = [name if name in keys else _shortened(name, entry) for name, entry in entries]
        uses = Counter(short)
        names = [a if uses[a] == 1 else b for a, (b, _) in zip(short, entries, strict=True)]
        if shared := [name for name, count in Counter(names).items() if count > 1]:
            raise InputError(
                f"two graphs are called '{min(shared)}'; rename one, or narrow the pattern"
            )
        return {name: entry for name, (_, entry) in zip(names, entries, strict=True)}


def _key_of(entry: Entry | str) -> str:
    """What messages call an entry of a list."""
    return entry if isinstance(entry, str) else str(next(iter(entry.values())))


def _name_of(entry: Entry) -> str:
    """Make up a name for a graph that the config gives in a list, and so without one."""
    if "generate" in entry:
        return "-".join(str(entry[key]) for key in ("generate", "vertices", "seed") if key in entry)
    if "polybench" in entry:
        return str(entry["polybench"])
    if "file" not in entry:
        raise InputError("this kind of graph needs a name; give graphs as a mapping")
    return str(entry["file"])


def _shortened(name: str, entry: Entry) -> str:
    """A matrix without its group, or a file without its folder and suffix."""
    if name == entry.get("suitesparse"):
        return name.partition("/")[2]
    return graph_names([name])[0] if name == entry.get("file") else name
