from dirspec.datasets.suitesparse import download


def download_matrix(*, matrix: str, mirror: str, output: str) -> None:
    """Fetch and check the SuiteSparse matrix GROUP/NAME."""
    download(matrix, mirror, output)
