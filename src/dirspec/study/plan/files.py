"""Users' graph files: patterns, the names of their graphs, and where they are."""

import glob
import os
import re
from collections import Counter

from dirspec.support.errors import InputError

_SUFFIXES = re.compile(r"(?<=[^/])(\.tar|\.[A-Za-z]\w*)?(\.(gz|bz2|xz))?$")
_ABOUT_THE_DATA = re.compile(
    r"(read_?me|licen[cs]e|copying|changelog|citation|notice)([._-].*)?"
    r"|(notes?|authors|credits|sources?|(md5|sha\d*)sums?|checksums?)(\.(txt|md|rst))?",
    re.IGNORECASE,
)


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
