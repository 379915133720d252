"""`dirspec study`: the workflow on a few files, with no config to write."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from dirspec.cli.inputs import input_options
from dirspec.study.planning.graphs import graph_names, is_about_the_data, locate
from dirspec.support.errors import MethodError, optional_import, warn

_PACKAGE = Path(__file__).parents[1]


def _config(arguments: Namespace) -> dict[str, Any]:
    paths = [locate(path, path) for path in dict.fromkeys(arguments.files)]
    for path in list(filter(is_about_the_data, paths)) if len(paths) > 1 else []:
        warn(f"{path} is left out, since by its name it is no graph")
        paths.remove(path)
    how = {
        key: value
        for key, value in (input_options(arguments) | {"dag": arguments.dag}).items()
        if value or (key == "weights" and value is False)
    }
    asked = {
        "graphs": {
            name: {"file": path, **how}
            for name, path in zip(graph_names(paths), paths, strict=True)
        },
        "methods": arguments.methods,
        "kway": arguments.parts and {"parts": arguments.parts, "imbalance": "least"},
        "memory": {} if arguments.memory else None,
    }
    return {
        "studies": {
            arguments.name: {key: setting for key, setting in asked.items() if setting is not None}
        }
    }


def _snakemake(flags: list[str], environment: dict[str, str]) -> int:
    """Run Snakemake and return its exit status. After Ctrl-C, wait for it to stop."""
    command = [sys.executable, "-P", "-m", "snakemake", *flags]
    with subprocess.Popen(command, env=environment) as child:
        try:
            return child.wait()
        except KeyboardInterrupt:
            with suppress(subprocess.TimeoutExpired):
                child.wait(1)
            child.send_signal(signal.SIGINT)  # in case the signal was for this process alone
            child.wait()
            sys.exit(130)


def _has_a_cache_folder() -> bool:
    folder = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return os.access(folder, os.W_OK)


def study(arguments: Namespace) -> None:
    optional_import("snakemake", "a study, like the rest of the extra `study`,")
    installed = _PACKAGE / "workflow"
    workflow = installed if installed.is_dir() else _PACKAGE.parents[1] / "workflow"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.json").write_text(json.dumps(_config(arguments)))
        flags = ["--snakefile", str(workflow / "Snakefile"), "--cores", str(arguments.cores)]
        flags += [
            "--configfile",
            f"{folder}/config.json",
            *(["--verbose"] if arguments.verbose else []),
        ]
        environment = {
            name: value for name, value in os.environ.items() if name != "SNAKEMAKE_PROFILE"
        }
        if not _has_a_cache_folder():  # as in a container; Snakemake cannot start without one
            environment["XDG_CACHE_HOME"] = os.path.abspath(".snakemake/cache")
        if _snakemake(flags, environment):
            raise MethodError("the study is not complete; the cause is above")
