"""The errors for a table that has no sure layout. Each advises only what would work."""

import csv
import io
import shlex
from collections.abc import Sequence
from typing import Any

from dirspec.support.errors import InputError, at_line


def ambiguous(**layouts: str) -> InputError:
    """The error for a file that has several layouts, each under the name of its format."""
    choices = ", or ".join(f"{what} (--format {name})" for name, what in layouts.items())
    return InputError(f"this could be {choices}; say which")


def unknown_ends(header: Sequence[Any], problem: str) -> InputError:
    listed = ", ".join(f"'{str(name)[:30]}'" for name in header[:20])
    remedy = (
        "Pick the two ends with --columns SOURCE,TARGET (columns= in Python), or head them "
        "source and target"
        if len(header) > 1
        else "A table of edges needs two, headed source and target"
    )
    return InputError(f"{problem}; the columns are {listed}. {remedy}")


def _columns_flag(*names: Any) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(names)
    return f"--columns {shlex.quote(text.getvalue())}"


def no_direction(tasks: Any, lists: Any) -> InputError:
    return InputError(
        f"'{lists}' names other rows of '{tasks}', and its header does not say in which direction. "
        f"If those come before the row's own, use {_columns_flag(lists, tasks)}; if after it, "
        f"{_columns_flag(tasks, lists)} (columns= in Python)"
    )


def holds_no_names(title: str) -> InputError:
    return InputError(
        f"{title} holds objects or nested lists, which are no names; load the file in Python, and "
        "pass a dict from each task's name to the names of those that it depends on"
    )


def unlike_edges(rows: Sequence[Sequence[str]], line: int, problem: str) -> InputError:
    """The error for rows without a header, with each flag under which all of them make sense."""
    owners = {row[0] for row in rows}
    lengths = {*map(len, rows)}
    further = [cell for row in rows for cell in row[2:]]
    weighted = max(lengths) == 3 and all(cell.isdigit() for cell in further)
    flags = {
        "--format adjlist for a vertex and its successors": len(owners) == len(rows),
        "--format tsort for pairs of words": not any(length % 2 for length in lengths),
        "--format edgelist for edges of which some have a weight": weighted,
        "--columns for a table": len(lengths) == 1,
    }
    others = "".join(f"; or use {flag}" for flag, sound in flags.items() if sound)
    return at_line(
        line, f"{problem}; write one edge on each line, and quote names with spaces{others}"
    )
