"""The JSON files that jobs leave for each other. Each states its format, and what it answers."""

import json
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from dirspec import __version__
from dirspec.support.errors import InputError
from dirspec.support.files import PathLike, write_text

# Older files need no change, since each format only added: 2 sizes and the number of parts; 3
# values and failed graphs; 4 a run's memory, the checksums of the user's files, and dirspec's
# version; 5 the status "absent"; 6 the id of the request, and whether a graph is undirected.
FORMAT = 6
_ID = re.compile(rb"request-[0-9a-f]{20}")
_HEAD = 2048  # bytes at the top of an output, within which it names its request
_LONGEST_MESSAGE = 2000  # characters


class Request(NamedTuple):
    """What a job knows of its request, beside its settings.

    Every job writes the `id` near the top of its first output. That ties the output to what was
    asked, whatever becomes of the files' dates.
    """

    id: str = ""
    files: Mapping[str, str] = {}  # the checksum of each of the user's files that it depends on
    accepts: str | None = None  # another id that counts as this one; "" for an older format


def load_request(path: PathLike) -> tuple[Request, dict[str, Any]]:
    """Read a request's file. Returns the request, and the settings for its step."""
    stored = load(path)
    return Request(stored["id"], stored["files"], stored.get("accepts")), stored["settings"]


def answered_request(output: PathLike) -> str | None:
    """Read the id of the request that an output answers.

    It is empty if the output has an older format, and None if the output is missing.
    """
    try:
        with open(output, "rb") as file:
            found = _ID.search(file.read(_HEAD))
    except FileNotFoundError:
        return None
    return found[0].decode() if found else ""


def storable(message: str) -> str:
    """An error's message as text that any file can hold, cut to a length that a table can show."""
    text = message.encode(errors="backslashreplace").decode()
    return text if len(text) <= _LONGEST_MESSAGE else f"{text[: _LONGEST_MESSAGE - 1]}…"


def check_format(version: int, path: PathLike) -> None:
    if version > FORMAT:
        raise InputError(
            f"{path} is in format {version}, from a newer dirspec; upgrade, or delete it"
        )


def save(path: PathLike, content: dict[str, Any], request: Request | None = None) -> None:
    top: dict[str, Any] = {"format": FORMAT, "dirspec": __version__}
    if request:
        top["request"] = request.id
    write_text(path, json.dumps(top | content) + "\n")


def load(path: PathLike) -> dict[str, Any]:
    try:
        content: dict[str, Any] = json.loads(Path(path).read_bytes())
    except ValueError as error:
        raise InputError(f"{path} is damaged ({error}); delete it, and it is made again") from None
    check_format(content["format"], path)
    return content


def load_answer(path: PathLike, request_path: PathLike) -> dict[str, Any]:
    """Load a job's output, and refuse it if it was made for another request than this one."""
    request, _ = load_request(request_path)
    content = load(path)
    if content.get("request", "") not in (request.id, request.accepts):
        raise InputError(f"{path} was made for another request than {request_path}; build again")
    return content


def forget_runs(
    results: Path, study: str, graph: str, doomed: Callable[[dict[str, Any]], bool]
) -> int:
    """Delete the records for which `doomed` holds, and count them. A name may be a pattern."""
    paths = results.glob(f"{study}/runs/{graph}/[!.]*.json")
    forgotten = [path for path in paths if doomed(load(path))]
    for path in forgotten:
        path.unlink()
    return len(forgotten)
