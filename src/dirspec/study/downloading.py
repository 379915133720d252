"""A download whose failure leaves an empty file and a note, in place of a failed job."""

from collections.abc import Callable

from dirspec.study.store.setbacks import note_setback
from dirspec.support.errors import InputError
from dirspec.support.files import write_text


def download_or_note(download: Callable[[], None], output: str, keep_going: bool) -> None:
    try:
        download()
    except InputError as error:
        if not keep_going:
            raise
        print(error)
        note_setback(output, str(error))
        write_text(output, "")
