"""Reading the config's own files, for what is lost when Snakemake merges them into one mapping."""

from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from dirspec.support.errors import InputError

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def _mappings(
    node: yaml.Node, keys: Container[str], is_ours: bool = False
) -> Iterator[yaml.MappingNode]:
    """The mappings of a YAML file that lie under one of these `keys`."""
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _mappings(item, keys, is_ours)
    elif isinstance(node, yaml.MappingNode):
        if is_ours:
            yield node
        for key, value in node.value:
            yield from _mappings(value, keys, is_ours or str(key.value) in keys)


def _refuse_repeated_keys(path: Path, keys: Iterable[yaml.Node]) -> None:
    """Refuse two keys that YAML takes for one, such as 1.1 and 1.10, since it drops the first."""
    seen: dict[Any, str] = {}
    for key in keys:
        if not isinstance(key, yaml.ScalarNode) or key.tag.endswith(":merge"):
            continue
        meaning = key.value if key.tag.endswith(":str") else yaml.safe_load(key.value)
        for form in meaning, str(meaning):
            if form in seen:
                raise InputError(
                    f"{path}, line {key.start_mark.line + 1}: the key {key.value} repeats "
                    f"{seen[form]}, and YAML would drop one. Rename it, or put numbers in quotes"
                )
        seen[meaning] = seen[str(meaning)] = key.value


def check_files(paths: Iterable[Path], keys: Container[str]) -> set[str]:
    """Look under our `keys` in the config's files for what Snakemake's loader has lost.

    Returns the numbers, such as 1e-3, that stand without quotes and that it has left as text.
    """
    numbers: set[str] = set()
    for path in paths:
        try:
            top = yaml.compose(Path(path).read_bytes(), _Loader)
        except (OSError, yaml.YAMLError):  # JSON with tabs; any other fault has stopped Snakemake
            continue
        if isinstance(top, yaml.MappingNode):
            ours = [key for key, _ in top.value if str(key.value) in keys]
            _refuse_repeated_keys(path, ours)
        for mapping in _mappings(top, keys):
            _refuse_repeated_keys(path, [key for key, _ in mapping.value])
            for _, value in mapping.value:
                numbers.update(_exponents(value))
    return numbers


def _exponents(node: yaml.Node) -> Iterator[str]:
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _exponents(item)
    elif isinstance(node, yaml.ScalarNode) and not node.style and "e" in node.value.lower():
        with suppress(ValueError):
            float(node.value)
            yield node.value


def composed_studies(given: Mapping[str, Any], files: Iterable[Path]) -> set[str]:
    """The studies that one of the files defines, and that another or the command line changes."""
    merged = given.get("studies") or {}
    composed = set()
    for path in files:
        with suppress(OSError, yaml.YAMLError):
            content = yaml.load(Path(path).read_bytes(), _Loader) or {}
            studies = content.get("studies") or {}
            composed |= {str(name) for name, own in studies.items() if own != merged.get(name)}
    return composed
