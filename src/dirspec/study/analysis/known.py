"""The methods that tables and figures may meet: ours, and those of the study in hand."""

from collections.abc import Mapping

from dirspec.methods import METHODS, Method
from dirspec.study.plan.config import Config
from dirspec.study.plan.own_methods import registry

KNOWN: dict[str, Method] = dict(METHODS)


def introduce(entries: Mapping[str, Config]) -> None:
    """Take the methods of a study's config in place of any others."""
    KNOWN.clear()
    KNOWN.update(registry(entries))
