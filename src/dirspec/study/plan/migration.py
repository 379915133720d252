"""Bringing an older config up to today's version, so that it rebuilds the same rows."""

from collections.abc import Iterator
from typing import Any

from dirspec.study.plan.config import Config

VERSION = 2


def _lists_of(settings: Config, method: str) -> Iterator[Any]:
    for key in "sweeps", "grid":
        yield from settings.get(key, {}).get(method, {}).get("objective", [])


def from_version_1(settings: Config, given: Config) -> None:
    """Spell out the defaults that version 2 changed, in a study whose graphs are spelt out.

    A graph's weights counted only on request, and sending one unit of size took one of work.
    Every study measured the acyclic fix, and none ran its planted graphs with even parts.
    """
    settings["acyclic_fix"] = given.get("acyclic_fix", True)
    if "tight_imbalance" not in (given.get("synthetic") or {}):
        settings["synthetic"]["tight_imbalance"] = None
    for entry in settings["graphs"].values():
        if entry.keys() & {"file", "url", "function"} and not entry.get("weights"):
            entry.pop("weights", None)
            entry["attributes"] = False
    options = settings["options"].get("refined-acyc", {})
    if "bottleneck" in (options.get("objective"), *_lists_of(settings, "refined-acyc")):
        settings["options"] = settings["options"] | {
            "refined-acyc": {"transfer_cost": 1.0} | options
        }
