"""When a job that keeps being killed gives up, so that its study is still finished."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dirspec.study.cluster import slurm
from dirspec.study.plan.resources import RETRIES, TRIES
from dirspec.study.store.spares import load_spare, save_spare, spare_of


def reason_to_give_up(spare: dict[str, Any], attempt: int) -> str:
    """Empty while another try could succeed. `attempt` counts those of the whole submission."""
    if "tries" in spare:
        submission = spare.get("submission")
        ending = slurm.ending(submission) if submission else ""
        had_the_most = spare.get("attempt", 1) >= TRIES
        if ending in (slurm.OUT_OF_MEMORY, slurm.OUT_OF_TIME) and had_the_most:
            return f"its job {ending} in SLURM {submission}, with the most that is asked for"
        if spare["tries"] >= TRIES and not ending:
            return f"its job was killed {spare['tries']} times, most likely for want of memory"
    return f"it was given up after {RETRIES} failed attempts" if attempt > RETRIES else ""


@contextmanager
def counted_try(output: str, identity: list[Any], attempt: int) -> Iterator[None]:
    """Leave word that a try has begun, for the next one to find if this one is killed."""
    tries = load_spare(output, identity).get("tries", 0) + 1
    save_spare(output, identity, tries=tries, attempt=attempt)
    try:
        yield
    except KeyboardInterrupt:
        spare_of(output).unlink()
        raise
