import os
from functools import partial

from dirspec.datasets.downloads import download_checked
from dirspec.study.downloading import download_or_note
from dirspec.support.addresses import variable_for


def download_file(*, url: str, sha256: str, output: str) -> None:
    """Fetch a file, and keep it if it has this checksum."""
    url = os.environ.get(variable_for(sha256), url)
    download_or_note(partial(download_checked, url, sha256, output), url, output)
