from pathlib import Path

from dirspec.study.store.records import load
from dirspec.study.store.setbacks import download_failure
from dirspec.study.store.spares import spare_of


def forget_failed(*, results: str = "results") -> None:
    """Delete the records of failed runs, so that their studies try them again."""
    records = Path(results).glob("*/runs/*/[!.]*.json")
    failed = [path for path in records if load(path)["status"] != "ok"]
    for path in failed:
        spare_of(path).unlink(missing_ok=True)
        path.unlink()
    for note in Path(results).glob("downloads/*/.*.failed"):
        output = note.with_name(note.name[1:].removesuffix(".failed"))
        if download_failure(output):
            output.unlink()
    print(f"Forgot {len(failed)} failed runs.")
