"""Telling Snakemake which jobs are out of date, by the notes beside their outputs.

Each job has a stamp among its inputs. The stamp is new if the job must run, and old otherwise.
"""

import os
import uuid
from pathlib import Path

from dirspec.study.plan.earlier import fits_without_note
from dirspec.study.plan.rows import Row
from dirspec.study.store.notes import read_note, still_holds

_STAMPS = Path(".snakemake/stamps")
_LONG_AGO = 1  # seconds since 1970


def is_up_to_date(output: str, row: Row) -> bool:
    if note := read_note(output):
        return os.path.exists(output) and still_holds(note, row.request)
    return fits_without_note(output, row)


def stamp(output: str, up_to_date: bool) -> str:
    """Set the stamp of the job with this output, and return its path."""
    path = _STAMPS / output.removeprefix("results/")
    if not (up_to_date and path.exists()):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(uuid.uuid4().hex)  # Snakemake passes over a new date on the same content
    if up_to_date:
        os.utime(path, (_LONG_AGO, _LONG_AGO))
    return str(path)
