"""The config of a run, from all that Snakemake lets a user give.

It is not read with `configfile:`, which would take `NO` for false and let a repeated key pass.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from maples.config.config import Config
from maples.config.load import combine_config
from maples.config.sources import ConfigPart, from_command_line, from_file, from_module
from maples.errors import MaplesError
from maples.runner.internals import Invocation
from maples.schema import load_schema

_OWN_FILE = Path("config.yaml")


def config_of(invocation: Invocation) -> Config:
    entries = invocation.config_entries
    command_line = from_command_line(_readable(entries) if invocation.is_module else entries)
    if (given := invocation.module_config) is not None:
        return combine_config([from_module(given, command_line)])

    parts = [*(from_file(file, own=False) for file in invocation.config_files), command_line]
    if invocation.is_module:
        parts = [_without_other_keys(part) for part in parts]
    parts = [part for part in parts if part.entries]
    if not parts or (_OWN_FILE.exists() and not invocation.replaces_config):
        parts.insert(0, from_file(_OWN_FILE))
    return combine_config(parts)


def _readable(entries: Iterable[str]) -> list[str]:
    """The `--config` of a workflow that uses maples may hold what is no YAML, such as `pattern=*.csv`."""
    found = []
    for entry in entries:
        with suppress(MaplesError):
            from_command_line([entry])
            found.append(entry)
    return found


def _without_other_keys(part: ConfigPart) -> ConfigPart:
    """Snakemake hands a module the command's whole config, which also holds the other workflow's keys."""
    own = load_schema("config")["properties"]
    return replace(part, entries={key: value for key, value in part.entries.items() if key in own})
