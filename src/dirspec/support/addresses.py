"""Addresses without their passwords and tokens, for messages, logs and reports."""

import re

_USER = re.compile(r"(?<=://)(?:[^/\s]*|[^/\s:]*:(?!\d+/)\S*)@")
_QUERY = re.compile(r"(?<=\S\?)[^\s'\"]+")
_VALUE = re.compile(r"(?:^|(?<=&))([^&=]*=)?[^&]+")


def redact(text: str) -> str:
    """Hide the user and each value of the query, in every address that the text holds.

    >>> redact("https://ann:secret@example.org/g.dot?token=abc&v=2")
    'https://***@example.org/g.dot?token=***&v=***'
    """
    return _QUERY.sub(lambda query: _VALUE.sub(r"\1***", query[0]), _USER.sub("***@", text))


def is_remote(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))


def variable_for(key: str) -> str:
    """The environment variable that hands a job a whole address, which no command line shows."""
    return f"DIRSPEC_URL_{key}"
