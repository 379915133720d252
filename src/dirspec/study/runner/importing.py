"""Importing a function that a config names, as `FILE.py:NAME` or `MODULE:NAME`."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from functools import cache
from importlib import machinery
from pathlib import Path
from typing import Any

from dirspec.study.plan.functions import split_function
from dirspec.study.store.own_files import is_users_own


@cache
def import_function(function: str) -> Callable[..., Any]:
    """Import the user's function. A file runs like a script, so it can import its neighbours."""
    home, name = split_function(function)
    # Python's cache of bytecode goes by dates, and would miss an edit within the same second.
    sys.path_hooks.insert(0, _find_from_source)
    sys.path_importer_cache.clear()
    if not home.endswith(".py"):
        module = importlib.import_module(home)
    else:
        path = Path(home).absolute()
        sys.path.insert(0, str(path.parent))
        known_as = path.stem if path.stem not in sys.modules else f"{path.stem}_of_the_study"
        loader = _SourceLoader(known_as, str(path))
        spec: Any = importlib.util.spec_from_file_location(known_as, path, loader=loader)
        module = sys.modules[known_as] = importlib.util.module_from_spec(spec)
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
