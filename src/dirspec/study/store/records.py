"""The JSON files that jobs leave for each other. Each states the version of its format."""

import json
from pathlib import Path
from typing import Any

from dirspec import __version__
from dirspec.support.errors import InputError
from dirspec.support.files import PathLike, write_text

# Older files need no change, since each format only added: 2 sizes and the number of parts; 3
# values and failed graphs; 4 a run's memory, the checksums of the user's files, and dirspec's
# version; 5 the note beside each output, and the status "absent".
FORMAT = 5


def check_format(version: int, path: PathLike) -> None:
    if version > FORMAT:
        raise InputError(
            f"{path} is in format {version}, from a newer dirspec; upgrade, or delete it"
        )


def save(path: PathLike, content: dict[str, Any]) -> None:
    write_text(path, json.dumps({"format": FORMAT, "dirspec": __version__, **content}) + "\n")


def load(path: PathLike) -> dict[str, Any]:
    try:
        content: dict[str, Any] = json.loads(Path(path).read_bytes())
    except ValueError as error:
        raise InputError(f"{path} is damaged ({error}); delete it, and it is made again") from None
    check_format(content["format"], path)
    return content
