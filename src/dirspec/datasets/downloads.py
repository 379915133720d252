"""Fetching a file: checked, atomic, tried again where that can help, and with its origin kept."""

import json
import shutil
import time
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import unquote, urlsplit

import requests
import urllib3
from requests.adapters import HTTPAdapter

from dirspec.datasets.origin import checksum, origin_path
from dirspec.formats.source import check_unpacked
from dirspec.support.addresses import is_remote, redact
from dirspec.support.errors import InputError
from dirspec.support.files import PathLike, atomic, write_text

_TIMEOUT = 10, 30  # seconds to wait for a connection, and for the next bytes
_RETRIES = 3  # with doubling pauses, these outlast a hiccup but not an outage
_LONGEST_PAUSE = 120  # seconds, whatever a server asks for with Retry-After
_PASSING = 408, 429, 500, 502, 503, 504
_BROKEN = urllib3.exceptions.HTTPError, requests.ConnectionError
FAILURES = OSError, InputError, urllib3.exceptions.HTTPError


class UnreachableError(InputError):
    """A host gave no answer, so other downloads from it are not worth the wait."""


def _get(address: str, target: Path, pause: float) -> str:
    """Save the bytes as sent: servers call a gzip file gzip-encoded. Returns the last address."""
    retry = urllib3.Retry(
        total=_RETRIES,
        connect=1,
        read=False,  # `_get_whole` retries those, with a body that is cut short
        other=0,
        status_forcelist=_PASSING,
        backoff_factor=pause,
        raise_on_status=False,
        retry_after_max=_LONGEST_PAUSE,
    )
    with requests.Session() as session, target.open("wb") as file:
        for scheme in "http://", "https://":
            session.mount(scheme, HTTPAdapter(max_retries=retry))
        plain = {"Accept-Encoding": "identity"}
        response = session.get(address, stream=True, timeout=_TIMEOUT, headers=plain)
        response.raise_for_status()
        for chunk in response.raw.stream(1 << 20, decode_content=False):
            file.write(chunk)
            check_unpacked(file.tell(), file.tell())
    return str(response.url)


def _was_dropped(error: BaseException) -> bool:
    """Whether a host took the connection, and then closed it before its answer was whole."""
    cause = error.args[0] if isinstance(error, requests.ConnectionError) and error.args else error
    return isinstance(cause, urllib3.exceptions.ProtocolError)


def _get_whole(address: str, target: Path, pause: float) -> str:
    """Like `_get`, but try again after a dropped connection, with doubling pauses."""
    for attempt in range(_RETRIES):
        try:
            return _get(address, target, pause)
        except FAILURES as error:
            if not _was_dropped(error):
                raise
        time.sleep(pause * 2**attempt)
    return _get(address, target, pause)


def _status(error: BaseException) -> int:
    return int(getattr(getattr(error, "response", None), "status_code", 0))


def _was_never_answered(error: BaseException) -> bool:
    lost = isinstance(error, requests.ConnectionError | requests.Timeout)
    return lost and not _was_dropped(error)


def is_blocked(error: BaseException) -> bool:
    """Whether a download failed as it does behind a firewall or a proxy that forbids it."""
    return _was_never_answered(error) or _status(error) in (403, 407)


def explain(what: str, error: BaseException, remedy: str) -> InputError:
    """The error for a failed download. `remedy` is for a fault that waiting will not mend."""
    kind = InputError
    if _was_never_answered(error):
        kind = UnreachableError
        remedy = f"If this network has a proxy, set http_proxy and https_proxy. {remedy}"
    elif _status(error) == 429:
        remedy = "The server limits how often it is asked. Repeat the command later"
    elif _status(error) in _PASSING or isinstance(error, _BROKEN):
        remedy = f"Repeat the command later. If it fails again: {remedy[0].lower()}{remedy[1:]}"
    return kind(f"cannot get {redact(what)}: {redact(str(error))}. {remedy}")


def _without_secrets(address: str) -> str:
    parts = urlsplit(address)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2], query="").geturl()


def fetch(
    address: str, target: PathLike, check: Callable[[Path], None], pause: float = 1.0
) -> None:
    """Save what is at an http(s) or file address or a path, or leave nothing behind."""
    remote = is_remote(address)
    answered = address
    local = unquote(urlsplit(address).path) if address.startswith("file:") else address
    with atomic(target) as draft:
        if remote:
            answered = _without_secrets(_get_whole(address, draft, pause))
        else:
            shutil.copyfile(Path(local).expanduser(), draft)
        check(draft)
    origin = {"url": answered, "sha256": checksum(target), "time": f"{datetime.now(UTC):%F %T} UTC"}
    write_text(origin_path(target), json.dumps(origin) + "\n")


def download_checked(url: str, sha256: str, target: PathLike, pause: float = 1.0) -> None:
    def check(draft: Path) -> None:
        found = checksum(draft)
        if found != sha256.lower():
            raise InputError(f"its SHA-256 is {found}, not {sha256}")

    try:
        fetch(url, target, check, pause)
    except FAILURES as error:
        raise explain(url, error, "Correct the graph's url or sha256") from None
