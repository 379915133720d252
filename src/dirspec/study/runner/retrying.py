"""When a job is attempted again, and when it is given up, so that its study is still finished.

A job keeps two kinds of note beside its output. Neither is an output, so they survive when
Snakemake deletes the outputs of a whole cluster submission because one of its jobs was killed.

- `Attempts` says that an attempt is under way, or holds the finished record.
- A failure that may pass, such as a download's, is counted. The job still writes its output, so
  that all else is built. The count is one of its parameters, so the next build runs it again.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dirspec.study.plan.resources import LARGEST_ATTEMPT
from dirspec.study.snakemake import slurm
from dirspec.study.store.records import load, save
from dirspec.support.errors import InputError
from dirspec.support.files import PathLike, write_text

RETRIES = 8  # of a submission, which several of its runs may kill in turn
_MOST_KILLS = 3  # of a job, where nothing tells why it was killed


def _beside(output: PathLike, suffix: str) -> Path:
    return Path(output).with_name(f".{Path(output).name}.{suffix}")


def _read(note: Path) -> dict[str, Any]:
    return load(note) if note.is_file() else {}


class Attempts:
    """The attempts at one job. `identity` is all that the job's result depends on.

    `attempt` is Snakemake's count for the whole submission. It starts at 1 in each build, and the
    job's memory and time grow with it.
    """

    def __init__(self, output: str, identity: list[Any], attempt: int) -> None:
        self.note, self.identity, self.attempt = _beside(output, "spare"), identity, attempt
        kept = _read(self.note)
        self.last = kept if kept.get("identity") == identity else {}
        self.record: dict[str, Any] | None = self.last.get("record")
        self.kills, self.reason_to_give_up = self._judge_last() if "kills" in self.last else (0, "")

    def _judge_last(self) -> tuple[int, str]:
        """How often the job was killed through its own fault, and why that is enough, if it is."""
        kills, submission = self.last["kills"], self.last["submission"]
        ending = slurm.ending(submission) if submission else ""
        had_the_most = self.last["attempt"] >= LARGEST_ATTEMPT
        # The time may have gone to the other jobs of the submission, so that takes a second case.
        if ending == slurm.OUT_OF_MEMORY or ending == slurm.OUT_OF_TIME:
            final = had_the_most and (ending == slurm.OUT_OF_MEMORY or kills > 0)
            reason = f"its job {ending} in SLURM {submission}, with the most that is asked for"
            return kills + 1, reason * final
        if ending:  # it was cancelled or pre-empted, or lost its node
            return kills, ""
        if self.attempt <= self.last["attempt"]:  # a new build, so the last was stopped as a whole
            return 0, ""
        reason = f"its job was killed {kills + 1} times in one build, perhaps for want of memory"
        return kills + 1, reason * (kills + 1 >= _MOST_KILLS)

    def _write(self, **content: Any) -> None:
        submission = os.environ.get("SLURM_JOB_ID", "")
        save(self.note, {"identity": self.identity, "submission": submission, **content})

    @contextmanager
    def under_way(self) -> Iterator[None]:
        """Leave word that an attempt has begun, for the next one to find if this one is killed."""
        self._write(kills=self.kills, attempt=self.attempt)
        try:
            yield
        except (Exception, KeyboardInterrupt):  # it was not killed
            self.note.unlink(missing_ok=True)
            raise

    def finish(self, record: dict[str, Any]) -> None:
        self._write(record=record)


def forget_attempts(output: PathLike) -> None:
    _beside(output, "spare").unlink(missing_ok=True)


def was_under_way(output: PathLike, submission: str) -> bool:
    """Whether this submission began the job and did not finish it."""
    kept = _read(_beside(output, "spare"))
    return "kills" in kept and kept["submission"] == submission


def failure_count(output: PathLike) -> int:
    """How often the job has failed for a cause that may pass."""
    return int(_read(_beside(output, "failed")).get("count", 0))


def count_failure(output: PathLike, cause: str) -> None:
    save(_beside(output, "failed"), {"count": failure_count(output) + 1, "cause": cause})


def download_or_note(download: Callable[[], None], output: str, keep_going: bool) -> None:
    """Download a file. With `keep_going`, a failure leaves an empty one and a note of why."""
    try:
        download()
    except InputError as error:
        if not keep_going:
            raise
        print(error)
        count_failure(output, str(error))
        write_text(output, "")


def download_failure(path: PathLike) -> str:
    """Why the download that should be at `path` failed; empty if it did not."""
    empty = Path(path).is_file() and not Path(path).stat().st_size
    return str(_read(_beside(path, "failed")).get("cause", "")) if empty else ""


def failures_among(outputs: Iterable[str]) -> list[str]:
    """The causes that downloads and scores hold in place of a graph."""
    causes = []
    for path in filter(Path.is_file, map(Path, outputs)):
        if path.parts[:2] == ("results", "downloads"):
            causes.append(download_failure(path))
        elif path.parts[0] == "results" and path.parent.name == "scores":
            causes.append(load(path)["facts"].get("failure"))
    return sorted(set(filter(None, causes)))
