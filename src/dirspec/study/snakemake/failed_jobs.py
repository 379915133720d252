"""What failed in a build, in one line each: the cause, and what happens next."""

from pathlib import Path
from typing import Any, NamedTuple

from dirspec.study.runner.retrying import was_under_way
from dirspec.study.snakemake import slurm
from dirspec.support.errors import counted

_LONGEST = 400  # characters of a cause


class Submission(NamedTuple):
    number: str
    log: str
    job: Any  # Snakemake's job, or its group of jobs


def members(job: Any) -> list[Any]:
    return list(job) if job.is_group() else [job]


def describe(job: Any) -> str:
    grouped = members(job)
    if len(grouped) > 1:
        rules = " and ".join(sorted({member.rule.name for member in grouped}))
        return f"{counted(len(grouped), 'job')} of {rules}"
    about = [value for key, value in grouped[0].wildcards.items() if key not in ("study", "digest")]
    return grouped[0].rule.name + f" ({', '.join(about)})" * bool(about)


def _last_line(path: str) -> str:
    text = Path(path).read_text(errors="replace") if Path(path).is_file() else ""
    return text.strip().rpartition("\n")[2].strip()[:_LONGEST]


def _own_fault(job: Any) -> tuple[str, str] | None:
    """Find the error that a job, or a member of a group, printed last. Return it and its log."""
    for member in members(job):
        for log in member.log:
            said = _last_line(log)
            if said.startswith("dirspec: ") or (said and len(members(job)) == 1):
                return f"{describe(member)} failed: {said.removeprefix('dirspec: ')}", log
    return None


def _cause(job: Any, submission: Submission | None, message: str) -> tuple[str, str]:
    if submission and (ending := slurm.ending(submission.number, submission.log)):
        begun = [
            member for member in members(job) if was_under_way(member.output[0], submission.number)
        ]
        during = f"during {describe(begun[0])}" if begun else f"with {describe(job)}"
        return f"SLURM {submission.number} {ending} {during}", submission.log
    prefix = f"SLURM {submission.number}: " if submission else ""
    if fault := _own_fault(job):
        return prefix + fault[0], fault[1]
    said = message.strip().partition("\n")[0][:_LONGEST]
    log = submission.log if submission else next(iter(members(job)[0].log), "")
    return f"{prefix}{describe(job)} failed{': ' * bool(said)}{said}", log


def failure_line(job: Any, submission: Submission | None, message: str) -> str:
    """One line on why a job failed.

    `message` is Snakemake's, for a failure that left no trace of its own.
    """
    cause, log = _cause(job, submission, message)
    if job.attempt <= job.restart_times:
        outlook = f"Attempt {job.attempt + 1} follows."
    else:
        outlook = "It is not tried again in this build, and what needs it is not built."
    return f"{cause.rstrip('.')}. {outlook}" + f" Log: {log}" * Path(log).is_file()
