"""Checking the workflow's config, so that a mistake is named before any job starts."""

import difflib
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from dirspec.support.addresses import redact
from dirspec.support.errors import InputError, unknown

Config = dict[str, Any]


def from_text(value: Any) -> Any:
    """Parse a nested value of `--config`, which Snakemake leaves as a string."""
    if isinstance(value, str):
        with suppress(yaml.YAMLError):
            value = yaml.safe_load(value)
    if isinstance(value, str):
        with suppress(ValueError):
            return float(value)  # YAML reads 1e5 as text
    return value


def _typed(value: Any, schema: Config, definitions: Config) -> Any:
    """A copy with the types that the schema asks for, wherever YAML or `--config` blurs them."""
    schema = definitions[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema
    kind = schema.get("type")
    if isinstance(value, Mapping):
        known, others = schema.get("properties", {}), schema.get("additionalProperties") or {}
        return {str(k): _typed(v, known.get(k, others), definitions) for k, v in value.items()}
    if isinstance(kind, list) and "array" in kind:  # a list, or something in its place
        kind = kind[0] if kind[0] != "number" or isinstance(value, list) else ["number", "string"]
    if isinstance(value, list | tuple):
        return [_typed(item, schema.get("items", {}), definitions) for item in value]
    if value is None and kind in ("object", "array"):
        return {} if kind == "object" else []
    if kind == "string" and isinstance(value, int | float):
        return str(value)
    if kind in ("integer", "number", "boolean", ["number", "null"]):
        value = from_text(value)
    if kind == ["number", "string"] or (
        kind == ["boolean", "string"] and str(value).lower() in ("true", "false")
    ):
        value = from_text(value)
    whole = (
        kind in ("integer", ["number", "string"])
        and isinstance(value, float)
        and value.is_integer()
    )
    return int(value) if whole else value


def _explain(error: ValidationError) -> str:
    schema: Any = error.schema
    instance: Any = error.instance
    if error.validator == "additionalProperties":
        key = next(key for key in instance if key not in schema["properties"])
        return str(unknown("key", key, schema["properties"]))
    if error.validator == "enum" and isinstance(instance, str):
        return str(unknown("value", instance, map(str, schema["enum"])))
    if "description" in schema and error.validator not in ("required", "dependentRequired"):
        return f"expected {schema['description']}, found {redact(repr(instance))}"
    return redact(error.message)


def _without_foreign_keys(config: Mapping[str, Any], schema: Config) -> tuple[Config, list[str]]:
    """Leave out the keys of a workflow that loads ours, and warn of those that a study has too.

    A key that is nearly one of ours stays, and so is refused.
    """
    ours, of_a_study = schema["properties"], schema["$defs"]["study"]["properties"]
    near = partial(difflib.get_close_matches, possibilities=ours, cutoff=0.75)
    foreign = [key for key in config if not near(str(key))]
    notices = [
        f"config.{key} does nothing for dirspec; a study's {key} go under studies: NAME:"
        for key in foreign
        if key in of_a_study
    ]
    return {key: value for key, value in config.items() if key not in foreign}, notices


def check_config(config: Mapping[str, Any], schema_path: Path) -> tuple[Config, list[str]]:
    """Our part of the config with proper types, if it fits the schema; and any warnings."""
    schema = yaml.load(schema_path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    ours, notices = _without_foreign_keys(config, schema)
    typed: Config = _typed(ours, schema, schema["$defs"])
    errors = Draft202012Validator(schema).iter_errors(typed)
    # A misspelt key also makes the right one missing, which would be the less helpful message.
    if error := min(
        errors, key=lambda fault: fault.validator != "additionalProperties", default=None
    ):
        raise InputError(f"{'.'.join(['config', *map(str, error.path)])}: {_explain(error)}")
    return typed, notices
