"""Fetching a file: checked, atomic, tried again where that can help, and with its origin kept."""

import json
import shutil
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.parse import unquote, urlsplit

import requests
import urllib3
from tenacity import (
    RetryCallState,
    Retrying,
    retry_if_exception,
    stop_after_attempt,
    wait_exponential,
)

from dirspec.datasets.origin import checksum, origin_path
from dirspec.formats.source import check_unpacked
from dirspec.support.addresses import is_remote, redact
from dirspec.support.errors import InputError
from dirspec.support.files import PathLike, atomic, write_text

_ATTEMPTS = 4  # with doubling pauses, these outlast a hiccup but not an outage
_TIMEOUT = 30  # seconds of silence
LONGEST_PAUSE = 120  # seconds that a server may ask for with Retry-After
FAILURES = OSError, InputError, urllib3.exceptions.HTTPError


class PassingError(InputError):
    """An answer that may be right the next time."""


def _get(address: str, target: Path) -> str:
    """Save the bytes as sent: servers call a gzip file gzip-encoded. Returns the last address."""
    plain = {"Accept-Encoding": "identity"}
    with (
        requests.get(address, stream=True, timeout=_TIMEOUT, headers=plain) as response,
        target.open("wb") as file,
    ):
        response.raise_for_status()
        response.raw.enforce_content_length = True
        for chunk in response.raw.stream(1 << 20, decode_content=False):
            file.write(chunk)
            check_unpacked(file.tell(), file.tell())
    return str(response.url)


def _status(error: BaseException | None) -> int:
    answered = isinstance(error, requests.HTTPError) and error.response is not None
    return error.response.status_code if answered else 0  # type: ignore[union-attr]


def _asked_pause(error: BaseException | None) -> float:
    """The seconds of an answer's Retry-After, which is a count or a date; 0 without one."""
    headers = getattr(getattr(error, "response", None), "headers", {})
    asked = headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    with suppress(ValueError, OverflowError):
        date = parsedate_to_datetime(asked)
        return max((date.replace(tzinfo=date.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0)
    return 0


def _is_passing(error: BaseException) -> bool:
    if status := _status(error):
        return status >= 500 or status in (408, 429)
    broken = urllib3.exceptions.ProtocolError, urllib3.exceptions.TimeoutError, PassingError
    lost = isinstance(error, requests.ConnectionError | requests.Timeout)
    return isinstance(error, broken) or (
        lost and not isinstance(error, requests.exceptions.SSLError)
    )


def is_blocked(error: BaseException) -> bool:
    """Whether a download failed as it does behind a firewall or a proxy that forbids it."""
    lost = isinstance(error, requests.ConnectionError | requests.Timeout)
    return lost or _status(error) in (403, 407)


def _is_worth_waiting(error: BaseException) -> bool:
    return _is_passing(error) and _asked_pause(error) <= LONGEST_PAUSE


def explain(what: str, error: BaseException, remedy: str) -> InputError:
    """The error for a failed download. `remedy` is for a fault that waiting will not mend."""
    if (pause := _asked_pause(error)) > LONGEST_PAUSE:
        remedy = (
            f"The server asks for a pause of {pause:.0f} s, and we wait {LONGEST_PAUSE} s at most. "
            "Repeat the command later"
        )
    elif _status(error) == 429:
        remedy = "The server limits how often it is asked. Repeat the command later"
    elif _is_passing(error):
        remedy = f"Repeat the command later. If it fails again: {remedy[0].lower()}{remedy[1:]}"
    return InputError(f"cannot get {redact(what)}: {redact(str(error))}. {remedy}")


def _without_secrets(address: str) -> str:
    parts = urlsplit(address)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2], query="").geturl()


def fetch(
    address: str, target: PathLike, check: Callable[[Path], None], pause: float = 1.0
) -> None:
    """Save what is at an http(s) or file address or a path, or leave nothing behind."""
    remote, answered = is_remote(address), address
    local = unquote(urlsplit(address).path) if address.startswith("file:") else address

    def wait(state: RetryCallState) -> float:
        error = state.outcome.exception() if state.outcome else None
        return max(wait_exponential(pause)(state), _asked_pause(error))

    attempts = Retrying(
        stop=stop_after_attempt(_ATTEMPTS if remote else 1),
        wait=wait,
        retry=retry_if_exception(_is_worth_waiting),
        reraise=True,
    )
    for attempt in attempts:
        with attempt, atomic(target) as draft:
            if remote:
                answered = _without_secrets(_get(address, draft))
            else:
                shutil.copyfile(Path(local).expanduser(), draft)
            check(draft)
    origin = {"url": answered, "sha256": checksum(target), "time": f"{datetime.now(UTC):%F %T} UTC"}
    write_text(origin_path(target), json.dumps(origin) + "\n")


def download_checked(url: str, sha256: str, target: PathLike, pause: float = 1.0) -> None:
    def check(draft: Path) -> None:
        if (found := checksum(draft)) != sha256.lower():
            raise InputError(f"its SHA-256 is {found}, not {sha256}")

    try:
        fetch(url, target, check, pause)
    except FAILURES as error:
        raise explain(url, error, "Correct the graph's url or sha256") from None
