"""What a build shows in place of Snakemake's log, which stays whole in `.snakemake/log/`."""

import atexit
import logging
import os
import re
import signal
import sys
import threading
import time
from collections.abc import Callable
from functools import cached_property
from typing import Any

from dirspec.study.snakemake.failed_jobs import Submission, describe, failure_line, members
from dirspec.study.snakemake.progress import Progress

_SIGNAL_LAG, _LONGEST_WAIT = 0.3, 5  # seconds for a signal to arrive, and for it to be handled
_IMPATIENCE = 3  # seconds after which a second Ctrl-C no longer waits for the jobs to stop
_ROUTINE_EVENTS = {
    *("workflow_started", "resources_info", "run_info", "progress", "shellcmd"),
    *("job_info", "group_info", "job_started", "job_finished"),
}
_CHATTER = (
    *("Building DAG", "Using shell", "Assuming unrestricted", "Config file "),
    *("Select jobs", "Group jobs: inactive", "Job rate limit", "Elapsed time", "Processed "),
    *("Conda environments: ignored", "Activating conda environment"),
    *("SLURM run ID", "Cleaning up SLURM log", "MinJobAge", "Falling back to 'sacct'"),
    *("No SLURM account given", "No account was given", "Unable to guess SLURM account"),
    # A failure has a line of its own.
    *("Trying to restart", "Removing output files of failed", "RuleException:\nCalledProcessError"),
    *("Exiting because a job", "WorkflowError:\nAt least one job did not"),
)
_CHATTER_IF_ALL_IS_WELL = "Complete log"
_LACKS_METADATA = re.compile(r"\d+ jobs have (missing|outdated) provenance")
_last_words: list[str] = []
_SUBMITTED = re.compile(r"Job (\S+) has been submitted with SLURM jobid (\S+) \(log: (.*)\)\.")


def say_interrupted(words: str = "Interrupted. The same command resumes the build.") -> None:
    """Make these words the last that the process prints, unless it has its last words already."""
    if not _last_words:
        _last_words.append(words)
        atexit.register(print, words, file=sys.stderr)


class Terse(logging.Filter):
    """Hides what is known to be chatter, and gives each submission and each failure one line."""

    def __init__(self, when_idle: Callable[[], None], workflow: Any = None) -> None:
        super().__init__()
        self.when_idle, self.workflow = when_idle, workflow
        self.failed = self.answered = False
        self.queue: Callable[[list[str]], str] = lambda numbers: ""  # what SLURM does with these
        self.interrupted = 0.0  # when
        self.submissions: dict[str, Submission] = {}  # by Snakemake's id of the job or group
        self.explained: set[tuple[Any, int]] = set()

    @cached_property
    def progress(self) -> Progress:
        return Progress(self._queue)

    def _running(self) -> list[Any]:
        return list(self.workflow.scheduler.running) if self.workflow.scheduler else []

    def _queue(self) -> str:
        running = [self.submissions.get(str(job.jobid)) for job in self._running()]
        states = self.queue([submission.number for submission in running if submission])
        return f"In SLURM: {states}" if states else ""

    def _announce(self, job_id: str, number: str, log: str) -> None:
        job = next(job for job in self._running() if str(job.jobid) == job_id)
        self.submissions[job_id] = Submission(number, log, job)
        asked = f"{job.resources.get('mem_mb')} MB, {job.resources.get('runtime')} min"
        again = f", attempt {job.attempt}" * (job.attempt > 1)
        self.progress.say(f"Submitted SLURM {number}: {describe(job)}, {asked}{again}.")

    def _hear_signals(self) -> None:
        """Let the main thread handle any signal that has arrived.

        A job can die of Ctrl-C before the main thread, which runs all handlers, hears of it.

        So that thread is woken by a harmless signal, and its answer is awaited.
        """
        time.sleep(_SIGNAL_LAG)
        if signal.getsignal(signal.SIGURG) == self.answer:
            self.answered = False
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGURG)
            deadline = time.monotonic() + _LONGEST_WAIT
            while not (self.answered or self.interrupted) and time.monotonic() < deadline:
                time.sleep(0.01)

    def answer(self, *_: Any) -> None:
        self.answered = True

    def _explain(self, job_id: int, message: str) -> bool:
        """Whether the job's failure has had its line. Snakemake reports each member of a group."""
        for job in self._running():
            if any(member.jobid == job_id for member in members(job)):
                if (job.jobid, job.attempt) not in self.explained:
                    self.explained.add((job.jobid, job.attempt))
                    submission = self.submissions.pop(str(job.jobid), None)
                    self._hear_signals()
                    in_summary = not job.is_group() and job.rule.name == "check_graphs"
                    if not (in_summary or self.interrupted):
                        self.failed |= job.attempt > job.restart_times
                        self.progress.say(failure_line(job, submission, message))
                return True
        return False

    def _is_replaced(self, event: str, message: str, details: dict[str, Any]) -> bool:
        """Say a record's content in our own words, if we have any for it."""
        if event == "progress":
            self.progress.advance(details["done"], details["total"])
        elif event == "run_info":
            self.progress.advance(0, details["stats"]["total"])
        elif event in ("job_error", "group_error"):
            first = details.get("job_error_info", [details])[0]
            return self._explain(first["jobid"], first["rule_msg"] or "")
        elif submitted := _SUBMITTED.fullmatch(message):
            self._announce(*submitted.groups())
            return True
        elif message.startswith("Nothing to be done"):
            self.progress.say(message)
            self.when_idle()
            return True
        return False

    def filter(self, record: logging.LogRecord) -> bool:
        event, message = str(getattr(record, "event", "")), str(record.msg)
        if self.interrupted:  # the errors of jobs that were stopped say nothing
            return message.startswith(("Terminating processes", "Unable to cancel"))
        if self._is_replaced(event, message, vars(record)):
            return False
        self.progress.make_room()
        hidden = (
            event in _ROUTINE_EVENTS
            or message.startswith(_CHATTER)
            or _LACKS_METADATA.match(message)
            or (message.startswith(_CHATTER_IF_ALL_IS_WELL) and not self.failed)
        )
        return not hidden

    def interrupt(self, *_: Any) -> None:
        """Handle Ctrl-C: Snakemake stops as it always does, and we have the last word."""
        if not self.interrupted:
            self.interrupted = time.monotonic()
            self.progress.close()
            say_interrupted()
            # Whatever was under way now fails in its own way, which says nothing.
            sys.stderr = open(os.devnull, "w")  # noqa: SIM115
            raise KeyboardInterrupt
        if time.monotonic() - self.interrupted > _IMPATIENCE:
            raise KeyboardInterrupt

    def stop(self, words: str) -> None:
        """From any thread, end the build as Ctrl-C would, with these last words."""
        say_interrupted(words)
        if signal.getsignal(signal.SIGUSR1) == self.interrupt:
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGUSR1)

    def listen_for_stop(self) -> None:
        """Let `stop` work even where Ctrl-C is ignored, as in a background job."""
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGUSR1, self.interrupt)

    def take_over(self, logger: logging.Logger) -> None:
        """Filter what Snakemake prints, and handle Ctrl-C."""
        for handler in logger.handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(self)
        usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if usual and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self.interrupt)
            signal.signal(signal.SIGURG, self.answer)
