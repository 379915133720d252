"""What a job turned out to use, so that it runs again when any of that has changed.

Which reader a file needs, or which modules a user's function imports, shows only as the job runs.
So the job leaves a note beside its output, with a hash of each such file and module, and a revision
for each of the two kinds. The revision goes up once a hash no longer fits, which Snakemake sees.
"""

import json
import os
import sys
import sysconfig
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from dirspec.study.store.checksums import file_checksum, scratch_file
from dirspec.study.store.records import load, save
from dirspec.support.files import PathLike, write_text
from dirspec.support.fingerprint import meaning

# These decide which jobs run and how they are reported, and never what a job computes.
WITHOUT_EFFECT = (
    *("dirspec.methods", "dirspec.options", "dirspec.study.plan", "dirspec.study.snakemake"),
    *("dirspec.study.runner.retrying", "dirspec.study.store.usage", "dirspec.study.command"),
    "dirspec.study.store.checksums",
)
_HASH: dict[str, Callable[[str], str]] = {"files": file_checksum, "modules": meaning}
_OF_THE_INTERPRETER = "__main__", "__mp_main__", "sitecustomize", "usercustomize"
_PACKAGE = Path(__file__).resolve().parents[2]


def _note_of(output: PathLike) -> Path:
    return Path(output).with_name(f".{Path(output).name}.used")


def _noted(output: PathLike, kind: str) -> tuple[int, bool]:
    """The revision that the last job ran under, and whether what it used has changed since."""
    if not _note_of(output).is_file():
        return 0, False
    note = load(_note_of(output))[kind]
    return note["revision"], any(_HASH[kind](name) != was for name, was in note["hashes"].items())


def revision(output: PathLike, kind: str) -> int:
    """A number that goes up when the "files" or the "modules" that this job used have changed."""
    return sum(_noted(output, kind))


def stamp(output: str, given: Mapping[str, str]) -> str:
    """The path of a small file that stands for the user's files among a job's inputs.

    It is written whenever their content changes, and at no other time. Snakemake would go by their
    dates: it would miss an older file that is moved into place, and run again after a `touch`.
    `given` has the hashes of the files that are known beforehand.
    """
    last, changed = _noted(output, "files")
    text, path = json.dumps([last + changed, given]), scratch_file("stamps", output)
    is_new = not path.is_file()
    if is_new or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, text)
    if is_new and not _note_of(output).is_file():  # an earlier release went by the dates
        os.utime(path, (1, max(map(os.path.getmtime, filter(os.path.isfile, given)), default=1)))
    elif is_new and not changed and load(_note_of(output))["given"] == given:
        os.utime(path, (1, 1))  # it must not outdate the result that is already there
    return str(path)


def is_users_own(path: str) -> bool:
    """Whether a module's file is the user's, and no part of Python, dirspec or another package."""
    if {"site-packages", "dist-packages"} & set(path.split(os.sep)):
        return False
    file, homes = Path(path).resolve(), (_PACKAGE, Path(sysconfig.get_path("stdlib")).resolve())
    return file.is_file() and not any(map(file.is_relative_to, homes))


def short_path(path: str) -> str:
    """A path relative to the working directory if it lies within, so that it holds elsewhere."""
    file = Path(os.path.abspath(path))
    return str(file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file)


def loaded_modules() -> dict[str, str]:
    """The file of each module that this process has imported."""
    modules = [item for item in sys.modules.copy().items() if item[0] not in _OF_THE_INTERPRETER]
    files = {name: getattr(module, "__dict__", {}).get("__file__") for name, module in modules}
    return {name: file for name, file in files.items() if isinstance(file, str)}


class Usage:
    """Collects what one job uses. Make it before the job reads the files that it is `given`."""

    def __init__(self, output: str, given: Mapping[str, str]) -> None:
        self.output, self.given = output, given
        self.revisions = {kind: revision(output, kind) for kind in _HASH}
        self.files = {path: file_checksum(path) for path in given}
        self.modules: set[str] = set()

    def add(self, modules: Mapping[str, str]) -> None:
        """Note which of the loaded modules a job depends on: dirspec's, and the user's own."""
        for name, file in modules.items():
            if name.startswith("dirspec.") and not name.startswith(WITHOUT_EFFECT):
                self.modules.add(name)
            elif is_users_own(file) and (path := short_path(file)) not in self.files:
                self.files[path] = file_checksum(path)

    def save(self) -> None:
        found = {path: sha for path, sha in self.files.items() if path not in self.given}
        hashes = {"files": found, "modules": {name: meaning(name) for name in self.modules}}
        note: dict[str, Any] = {
            kind: {"revision": self.revisions[kind], "hashes": hashes[kind]} for kind in _HASH
        }
        save(_note_of(self.output), note | {"given": self.given})
