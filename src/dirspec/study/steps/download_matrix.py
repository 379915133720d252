"""The job that fetches a matrix."""

import os
from typing import Any

from dirspec.datasets.suitesparse import download


def download_matrix(spec: dict[str, Any], inputs: list[str], outputs: list[str]) -> None:
    """The address comes by the environment, since another mirror must not rerun anything."""
    download(spec["matrix"], os.environ["DIRSPEC_MIRROR"], outputs[0])
