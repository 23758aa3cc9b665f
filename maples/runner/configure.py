"""The config of a run, from all that Snakemake lets a user give.

It is not read with `configfile:`, which would take `NO` for false and let a repeated key pass.
"""

from pathlib import Path

from maples.config.config import Config
from maples.config.load import combine_config
from maples.config.sources import from_command_line, from_file, from_module
from maples.runner.internals import Invocation

_OWN_FILE = Path("config.yaml")


def config_of(invocation: Invocation) -> Config:
    command_line = from_command_line(invocation.config_entries)
    if (given := invocation.module_config) is not None:
        return combine_config([from_module(given, command_line)])
    if invocation.is_module:  # the command's options are the other workflow's
        return combine_config([from_file(_OWN_FILE)])

    parts = [from_file(file, own=False) for file in invocation.config_files]
    if command_line.entries:
        parts.append(command_line)
    if not parts or (_OWN_FILE.exists() and not invocation.replaces_config):
        parts.insert(0, from_file(_OWN_FILE))
    return combine_config(parts)
