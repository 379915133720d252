import os
from functools import partial

from dirspec.datasets.suitesparse import download
from dirspec.study.downloading import download_or_note
from dirspec.support.addresses import variable_for


def download_matrix(*, matrix: str, mirror: str, output: str) -> None:
    """Fetch and check the SuiteSparse matrix GROUP/NAME."""
    mirror = os.environ.get(variable_for("mirror"), mirror)
    download_or_note(partial(download, matrix, mirror, output), mirror, output)
