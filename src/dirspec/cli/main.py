"""The entry point, which turns errors into one message and an exit status."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from dirspec.cli.parser import build_parser
from dirspec.support.errors import DirspecError, MethodError


def _note(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"dirspec: note: {message}", file=sys.stderr)


def _fail(message: object, status: int) -> int:
    print(f"dirspec: {message}", file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Return 0, 1 if a method failed, 2 for bad input, or 130 after Ctrl-C."""
    arguments = build_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # names come back whole in any locale
    try:
        from dirspec.cli.commands import COMMANDS

        with warnings.catch_warnings():
            warnings.showwarning = _note
            COMMANDS[arguments.command](arguments)
        sys.stdout.flush()
    except DirspecError as error:
        return _fail(error, 1 if isinstance(error, MethodError) else 2)
    except BrokenPipeError:  # a reader such as `head` has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _fail(f"{error.filename or 'standard output'}: {error.strerror or error}", 2)
    except MemoryError:
        return _fail("out of memory; use a smaller graph or a larger machine", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    return 0
