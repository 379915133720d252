"""Writes docs/api.md from the docstrings: `./run python docs/tools/reference.py`."""

import inspect
import re
import textwrap
from pathlib import Path

import yaml

import dirspec
from dirspec.study.config.whole import Config

SCHEMA = Path(__file__).parents[2] / "workflow/schemas/config.schema.yaml"
PAGE = Path(__file__).parents[1] / "api.md"
NAMES = """
    topological_order partition order_metrics partition_metrics lower_bound feedback_edges
    read_graph Graph Graph.from_edges Graph.to_scipy Value onnx.split dask.get dask.compute
    DirspecError InputError CycleError MethodError InputWarning
"""


def signature(name, member):
    if not inspect.isroutine(member) and name != "Value":
        return ""
    whole = inspect.signature(member)
    bare = [
        own.replace(annotation=own.empty) for own in whole.parameters.values() if own.name != "self"
    ]
    text = f"{name}{whole.replace(parameters=bare, return_annotation=whole.empty)}"
    return f"```text\n{wrapped(text, '    ')}\n```\n\n"


def wrapped(text, indent=""):
    return textwrap.fill(text, 100, subsequent_indent=indent, break_on_hyphens=False)


def paragraph(text):
    """A docstring's lists and examples, as Markdown."""
    if text.startswith(">>>"):
        return f"```pycon\n{text}\n\n```"
    title, _, rest = text.partition("\n")
    if title not in ("Args:", "Attributes:", "Returns:", "Raises:"):
        return text
    items = [" ".join(item.split()) for item in re.split(r"\n(?=    \S)", rest)]
    if title == "Returns:":
        return wrapped(f"**Returns:** {' '.join(items)}")
    listed = (re.sub(r"^([\w, ]+):", r"- `\1`:", item) for item in items)
    return f"**{title}**\n\n" + "\n".join(wrapped(item, "  ") for item in listed)


def page():
    text = "# API reference\n\nMade from the docstrings by `docs/tools/reference.py`.\n\n"
    text += (
        "```pycon\n>>> from dirspec import *\n>>> from dirspec.dask import compute, get\n\n```\n"
    )
    for name in NAMES.split():
        member = dirspec
        for word in name.split("."):
            member = getattr(member, word)
        body = "\n\n".join(map(paragraph, inspect.getdoc(member).split("\n\n")))
        text += f"\n## `{name}`\n\n{signature(name, member)}{body}\n"
    return text


def schema():
    """The config's schema, for editors and for the workflow catalog."""
    content = {
        "$schema": "https://json-schema.org/draft/2020-12/schema"
    } | Config.model_json_schema()
    head = "# Made from src/dirspec/study/config/ by docs/tools/reference.py.\n"
    return head + yaml.safe_dump(content, sort_keys=False, default_flow_style=None, width=100)


if __name__ == "__main__":
    SCHEMA.write_text(schema(), "utf-8")
    PAGE.write_text(page(), "utf-8")
