from dirspec.datasets.downloads import download_checked


def download_file(*, url: str, sha256: str, output: str) -> None:
    """Fetch a file, and keep it if it has this checksum."""
    download_checked(url, sha256, output)
