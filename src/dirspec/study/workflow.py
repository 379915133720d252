"""What the Snakefile asks for: the studies of a config, their jobs, and the end of a build."""

import os
import shutil
import site
import sys
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from dirspec.datasets.origin import failure_of
from dirspec.study.config.files import composed_studies
from dirspec.study.config.graphs import GraphEntry
from dirspec.study.config.whole import check_config
from dirspec.study.instances import load_facts
from dirspec.study.jobs import Job, download_name, jobs_of
from dirspec.study.own_methods import Entry
from dirspec.study.planning.collection import Collection
from dirspec.study.planning.entries import check_entries
from dirspec.study.planning.settings import idle_keys, plan_graphs, plan_methods
from dirspec.study.published import PUBLISHED_STUDIES, published_tables
from dirspec.study.requests import write_requests
from dirspec.study.study import Study
from dirspec.study.upgrade import from_version_1
from dirspec.support.addresses import is_remote, redact, variable_for
from dirspec.support.errors import InputError, unknown

_RESERVED = "all", "published", "downloads", "speed", "publish", "forget_failed", "logs"
_PACKAGE = Path(__file__).resolve().parents[1]
_LINK = Path(".snakemake/dirspec/dirspec")  # envs/environment.yaml has its folder as PYTHONPATH


def is_installed(package: str) -> bool:
    return find_spec(package) is not None


class Plan:
    """The studies of a config. A study's graphs and jobs are listed only once a rule needs them.

    Args:
        config, files: Snakemake's config, and the files that it came from.
        is_installed: Whether the jobs will find a package.
        results: Gives the folder of all results, which a module's `prefix` may have moved.
        is_made: Whether a rule of the user's makes a file.
        warn: Shows a warning.
        published: The folder of the published results, in a clone.
    """

    def __init__(
        self,
        config: Mapping[str, Any],
        files: Sequence[Path] = (),
        *,
        is_installed: Callable[[str], bool] = is_installed,
        results: Callable[[], Path] = lambda: Path("results"),
        is_made: Callable[[str], bool] = lambda path: False,
        warn: Callable[[str], None] = print,
        published: Path | None = None,
    ) -> None:
        self.config, warnings = check_config(config, files)
        for warning in warnings:
            warn(warning)
        self.warn = warn
        self._given = config
        self._files = files
        self.results = results
        self.published = published
        self.is_made = is_made
        self.secrets = self._take_secrets()
        self.mirror = self.config.suitesparse.url
        address = self.secrets.get(variable_for("mirror"), self.mirror)
        self.collection = Collection(address, results, warn)
        if taken := set(_RESERVED).intersection(self.config.studies):
            raise InputError(
                f"config.studies.{min(taken)}: the workflow uses this name; choose another"
            )
        check_entries(self.config)
        self._studies = {
            name: plan_methods(name, self.config, is_installed) for name in self.config.studies
        }
        self._with_graphs: set[str] = set()
        self._jobs: dict[str, dict[str, Job]] = {}
        self._requested: set[str] = set()
        self._began = time.time()

    def _entries(self) -> Iterator[GraphEntry]:
        for study in self.config.studies.values():
            graphs = study.graphs.values() if isinstance(study.graphs, dict) else study.graphs
            yield from (entry for entry in graphs if isinstance(entry, GraphEntry))

    def _take_secrets(self) -> dict[str, str]:
        """Redact each address in the config, and return the whole ones as environment variables."""
        owners: list[tuple[str, Any]] = [("mirror", self.config.suitesparse)]
        owners += [(str(entry.sha256).lower(), entry) for entry in self._entries() if entry.url]
        secrets = {}
        for key, owner in owners:
            if is_remote(owner.url) and redact(owner.url) != owner.url:
                secrets[variable_for(key)] = owner.url
                owner.url = redact(owner.url)
        return secrets

    def add_study(self, name: str, graphs: dict[str, Entry]) -> None:
        """Add a study that only builds these graphs, for rules that are not ours."""
        config = check_config({"studies": {name: {"methods": []}}})[0]
        self._studies[name] = plan_methods(name, config, is_installed)
        self._studies[name].graphs = graphs
        self._with_graphs.add(name)

    def study(self, name: str) -> Study:
        if name not in self._studies:
            raise unknown("study", name, self._studies)
        if name not in self._with_graphs:
            plan_graphs(self._studies[name], self.config, self.collection)
            if self.config.version == 1:
                from_version_1(self._studies[name])
            self._check_effects(self._studies[name])
            self._with_graphs.add(name)
        return self._studies[name]

    def _check_effects(self, study: Study) -> None:
        """Refuse a key that can have no effect, if whoever gave it can simply take it out.

        That is not so for a study that a build saved, or whose keys come from several places.
        """
        for problem in idle_keys(study):
            message = f"config.studies.{study.name}: {problem}"
            was_saved = self.config.version == 1 or any(study.checksums.values())
            if not was_saved and study.name not in composed_studies(self._given, self._files):
                raise InputError(f"{message}. Take it out, or list its method")
            self.warn(message)

    def jobs(self, study: str) -> dict[str, Job]:
        if study not in self._jobs:
            published = published_tables(self.published, study)
            self._jobs[study] = jobs_of(self.study(study), self.is_made, published)
        return self._jobs[study]

    def job(self, study: str, name: str) -> Job:
        if name not in self.jobs(study):
            hint = str(unknown("output", name, self.jobs(study))).partition(" Choices: ")[0]
            raise InputError(f"the config of the study {study} has no such job: {hint}")
        return self.jobs(study)[name]

    def write_requests(self, study: str, touch: bool = False) -> None:
        """Write all of a study's requests at once, since Snakemake lists a folder only once."""
        if not self._requested:
            self._clear_failed_downloads()
        if study not in self._requested:
            write_requests(self.jobs(study), self.results() / study, self.is_made, touch)
            self._requested.add(study)

    def to_publish(self, targets: Iterable[str]) -> list[str]:
        """List the shipped studies that are built or are among the `targets`; if none, `paper`."""
        shipped = [name for name in PUBLISHED_STUDIES if name in self._studies]
        built = [name for name in shipped if (self.results() / name / "report.html").exists()]
        return [name for name in shipped if name in built or name in targets] or ["paper"]

    def address(self, download: str) -> tuple[str, str]:
        """The `url` and the `sha256` of the download with this file name."""
        for entry in self._entries():
            if entry.url and entry.sha256 and download_name(entry.sha256) == download:
                return entry.url, entry.sha256.lower()
        raise InputError(f"no graph of the config has the checksum {download}")

    def _clear_failed_downloads(self) -> list[str]:
        """Delete the empty files that failed downloads left, and return the causes."""
        files = (self.results() / "downloads").glob("*/[!.]*")
        failed = [path for path in files if path.is_file() and not path.stat().st_size]
        causes = [failure_of(path) for path in failed]
        for path in failed:
            path.unlink()
        return causes

    def _new(self, pattern: str) -> list[Path]:
        """List the files that this build has written for its studies."""
        folders = (self.results() / study for study in sorted(self._requested))
        paths = (path for folder in folders for path in folder.glob(pattern))
        return [path for path in paths if path.stat().st_mtime >= self._began]

    def announce(self) -> None:
        """Print each new summary. Without one to name a graph that failed, fail here."""
        causes = set(self._clear_failed_downloads())
        summaries = self._new("summary.txt")
        for path in summaries:
            print(path.read_text("utf-8"), end="")
            print(f"Report: {path.with_name('report.html')}", flush=True)
        if not summaries:
            causes |= {load_facts(path).get("failure", "") for path in self._new("sources/[!.]*")}
            if causes - {""}:
                sys.exit("\n".join(f"dirspec: {cause}" for cause in sorted(causes - {""})))


def prepend(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))


def _link_package() -> None:
    """Link dirspec into a folder of its own, for jobs in a conda environment.

    The package's own folder could be site-packages, with all else that the host has.
    """
    if _LINK.resolve() != _PACKAGE:
        _LINK.parent.mkdir(parents=True, exist_ok=True)
        draft = _LINK.with_name(uuid.uuid4().hex)
        draft.symlink_to(_PACKAGE)
        draft.replace(_LINK)


def prepare_jobs(conda: bool, on_a_node: bool) -> None:
    """Make `python -m dirspec.study` in a job mean this dirspec, under this Python or conda's.

    Only what is missing is changed, since a workflow that loads ours shares the environment.
    """
    scripts = Path(sys.executable).parent
    os.environ["DIRSPEC_BUILD"] = uuid.uuid4().hex
    os.environ["DIRSPEC_ON_A_NODE"] = "yes" if on_a_node else ""
    if _PACKAGE.parent.name == "src":  # a checkout
        prepend("PYTHONPATH", _PACKAGE.parent)
    if conda:
        _link_package()
        if Path(site.getusersitepackages()).is_dir():  # pip would count what is there as installed
            os.environ.setdefault("PIP_IGNORE_INSTALLED", "1")
    elif Path(shutil.which("python") or "").parent != scripts:
        prepend("PATH", scripts)
