"""The hashes by which a job follows the user's files, and the input that stands for those."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from dirspec.study.plan.config import Config
from dirspec.study.plan.functions import home_files, split_function
from dirspec.study.plan.slicing import hash_without
from dirspec.study.plan.watched import watched_files
from dirspec.study.store.checksums import file_checksum
from dirspec.study.store.usage import short_path, stamp

Hashes = dict[str, str]  # by path
_MADE = "made by a rule"  # such a file is an input, and Snakemake's to follow


class Tracker:
    """Finds the user's files that each entry of the config depends on, and hashes them.

    `entries` are all in the config. `is_made` says whether some rule makes a file.
    """

    def __init__(self, entries: Iterable[Config], is_made: Callable[[str], bool]) -> None:
        self.is_made = is_made
        self.functions: dict[str, set[str]] = defaultdict(set)  # those of the config, by file
        for function in {entry["function"] for entry in entries if "function" in entry}:
            for path in home_files(function)[-1:]:
                self.functions[short_path(path)].add(split_function(function)[1])
        self._hashes = cache(self._compute)

    def _hash(self, path: str, entry: Config, files: list[str]) -> str:
        if self.is_made(path):
            return _MADE
        if "function" not in entry or path not in self.functions:
            return file_checksum(path)
        siblings = (file for file in files if file != path and file.endswith(".py"))
        return hash_without(
            path, self.functions[path], split_function(entry["function"])[1], siblings
        )

    def _compute(self, question: str) -> Hashes:
        entry, values, more = json.loads(question)
        files = list(dict.fromkeys([*map(short_path, more), *watched_files(entry, values)]))
        return {path: self._hash(path, entry, files) for path in files}

    def hashes(self, entry: Config, values: Mapping[str, Any], more: Iterable[str] = ()) -> Hashes:
        """Hash each file that an entry depends on, and `more`. `values` fill its placeholders."""
        return self._hashes(json.dumps([entry, values, list(more)]))


def inputs_for(output: str, hashes: Hashes) -> list[str]:
    """List the Snakemake inputs that stand for the user's files in a job.

    They are one stamp that changes with the files' content, and any file that another rule makes.
    """
    made = [path for path, hashed in hashes.items() if hashed == _MADE]
    return [stamp(output, hashes), *made] if hashes else []
