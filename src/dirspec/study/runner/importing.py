"""Importing a function that a config names, as `FILE.py:NAME` or `MODULE:NAME`."""

import importlib
import importlib.util
import os
import sys
from collections.abc import Callable
from functools import cache
from importlib import machinery
from pathlib import Path
from typing import Any

from dirspec.study.user_files import is_users_own, short_path

listeners: list[Callable[[str], None]] = []  # each hears of the user's files as they are imported


def split_function(function: str) -> tuple[str, str]:
    """The file or module of `FILE.py:NAME` or `MODULE:NAME`, and the name."""
    home, _, name = function.rpartition(":")
    return os.path.expanduser(home), name


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    code = arguments[0] if event == "exec" else None
    if getattr(code, "co_name", "") == "<module>" and is_users_own(arguments[0].co_filename):
        for listener in listeners:
            listener(short_path(arguments[0].co_filename))


def _add_to_path(folder: Path) -> None:
    """Let the user's modules come before installed packages, but never before Python's own."""
    names = (Path(entry).name for entry in sys.path)
    installed = (i for i, name in enumerate(names) if name in ("site-packages", "dist-packages"))
    sys.path.insert(next(installed, len(sys.path)), str(folder))


@cache
def import_function(function: str) -> Callable[..., Any]:
    """Import the user's function. A file runs like a script, so it can import its neighbours."""
    home, name = split_function(function)
    sys.addaudithook(_audit)
    # Python's cache of bytecode goes by dates, and would miss an edit within the same second.
    sys.path_hooks.insert(0, _find_from_source)
    sys.path_importer_cache.clear()
    if not home.endswith(".py"):
        _add_to_path(Path.cwd())
        module = importlib.import_module(home)
    else:
        path = Path(home).absolute()
        _add_to_path(path.parent)
        _add_to_path(Path.cwd())
        is_taken = path.stem in sys.modules or path.stem in sys.stdlib_module_names
        known_as = f"{path.stem}_of_the_study" if is_taken else path.stem
        loader = _SourceLoader(known_as, str(path))
        spec: Any = importlib.util.spec_from_file_location(known_as, path, loader=loader)
        module = importlib.util.module_from_spec(spec)
        sys.modules[known_as] = module
        loader.exec_module(module)
    found: Callable[..., Any] = getattr(module, name)
    return found


class _SourceLoader(machinery.SourceFileLoader):
    """Reads the user's own modules from their source, and all others as usual."""

    def get_code(self, fullname: str) -> Any:
        if is_users_own(self.path):
            return self.source_to_code(self.get_data(self.path), self.path)
        return super().get_code(fullname)


_find_from_source = machinery.FileFinder.path_hook(
    (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
    (_SourceLoader, machinery.SOURCE_SUFFIXES),
    (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
)
