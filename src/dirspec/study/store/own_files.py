"""Telling the user's own modules from those of Python, dirspec and installed packages."""

import os
import sys
import sysconfig
from pathlib import Path

_OF_THE_INTERPRETER = "__main__", "__mp_main__", "sitecustomize", "usercustomize"
_PACKAGE = Path(__file__).resolve().parents[2]


def is_users_own(path: str) -> bool:
    if {"site-packages", "dist-packages"} & set(path.split(os.sep)):
        return False
    file, homes = Path(path).resolve(), (_PACKAGE, Path(sysconfig.get_path("stdlib")).resolve())
    return file.is_file() and not any(map(file.is_relative_to, homes))


def short_path(path: str) -> str:
    """A path relative to the working directory if it lies within, so that it holds elsewhere."""
    file = Path(os.path.abspath(path))
    return str(file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file)


def own_modules(but: set[str]) -> list[str]:
    """The files of the user's modules that this process has imported, but for those named."""
    names = sorted(sys.modules.keys() - {*but, *_OF_THE_INTERPRETER})
    files = (getattr(sys.modules.get(name), "__dict__", {}).get("__file__") for name in names)
    return [short_path(file) for file in files if isinstance(file, str) and is_users_own(file)]
