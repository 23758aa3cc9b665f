"""Where a config comes from: its files, Snakemake's `--config`, or the workflow that uses maples."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from maples.config.yaml_file import parse_yaml, read_yaml, refuse_endless_aliases
from maples.errors import MaplesError
from maples.names import local_path
from maples.survey.files.location import file_on_disk

WORKING_FOLDER = Path()


@dataclass(frozen=True)
class ConfigPart:
    """Entries of a config, not yet checked."""

    name: str
    """What an error calls it."""
    entries: Mapping[str, Any]
    folder: Path = WORKING_FOLDER
    own: bool = True
    """False for a file that is added to a project from elsewhere, with `--configfile`."""


def from_file(path: Path, own: bool = True) -> ConfigPart:
    try:
        entries = read_yaml(path)
        if not isinstance(entries, dict):
            raise MaplesError("there are no `key: value` entries here. A config needs `countries:`.")
    except MaplesError as error:
        raise MaplesError(f"{path}: {error}") from None
    return ConfigPart(str(path), entries, path.parent, own)


def from_command_line(arguments: Sequence[str]) -> ConfigPart:
    """Each `KEY=VALUE`, read as in a file. Snakemake itself would leave the 7 of `{wl: 7}` as text."""
    entries: dict[str, Any] = {}
    for argument in arguments:
        key, _, value = argument.partition("=")
        try:
            entries = merged(entries, {key: parse_yaml(value)})
        except MaplesError as error:
            raise MaplesError(f"--config {key}: {error}") from None
    return ConfigPart("--config", entries)


def from_module(config: Mapping[Any, Any], command_line: ConfigPart) -> ConfigPart:
    """A module's `config:`, which Snakemake has read its own way."""
    try:
        refuse_endless_aliases(config)
    except MaplesError as error:
        raise MaplesError(f"the module's `config:`: {error}") from None
    typed = {(key, _as_typed(value)): value for key, value in _leaves(command_line.entries)}

    def restored(key: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {_key(name): restored(_key(name), item) for name, item in value.items()}
        if isinstance(value, list | tuple):
            return [restored(key, item) for item in value]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        return typed.get((key, value.lower()), value) if isinstance(value, str) else value

    return ConfigPart("the module's `config:`", restored("", config))


def _as_typed(value: Any) -> str | None:
    """How a value that is no text stands on the command line."""
    return None if isinstance(value, str) else "" if value is None else str(value).lower()


def _key(name: Any) -> str:
    if isinstance(name, bool):
        raise MaplesError(
            f"the module's `config:` has a key that Snakemake read as {str(name).lower()}, as it does with "
            "NO, ON and the like. Put it in quotes."
        )
    return str(name)


def merged(base: Mapping[str, Any], update: Mapping[str, Any]) -> dict[str, Any]:
    nested = {k: merged(base[k], v) for k, v in update.items() if type(v) is type(base.get(k)) is dict}
    return {**base, **update, **nested}


def folder_of(country: str, written: Mapping[str, Any], parts: Sequence[ConfigPart]) -> Path:
    """Where a country's relative paths start: at the config that gives its survey.

    Snakemake's custom is the working folder, so that serves if the files lie there instead.
    """
    part = next(part for part in reversed(parts) if part is parts[0] or _gives_survey(part, country))
    if part.folder.resolve() == WORKING_FOLDER.resolve():
        return part.folder if part.own else WORKING_FOLDER
    beside, here = _files_named(written, part.folder), _files_named(written, WORKING_FOLDER)
    twice = [name for name in beside if name in here and not beside[name].samefile(here[name])]
    if twice and not part.own:
        raise MaplesError(
            f"countries.{country}: '{twice[0]}' lies both in {part.folder} and in {Path.cwd()}. "
            "Give the whole path of the one that you mean."
        )
    return WORKING_FOLDER if here.keys() > beside.keys() else part.folder


def folder_of_style(parts: Sequence[ConfigPart]) -> Path:
    """Where the path in `plots: {style: ...}` starts: at the config that gives it."""
    for part in reversed(parts):
        plots = part.entries.get("plots")
        if isinstance(plots, dict) and "style" in plots:
            return part.folder
    return WORKING_FOLDER


def _gives_survey(part: ConfigPart, country: str) -> bool:
    countries = part.entries.get("countries")
    entry = countries.get(country) if isinstance(countries, dict) else None
    return isinstance(entry, dict) and bool(entry.keys() & {"survey", "surveys", "synthetic"})


def _files_named(written: Mapping[str, Any], folder: Path) -> dict[str, Path]:
    texts = [value for _, value in _leaves(written) if isinstance(value, str) and not value.startswith("~")]
    files = {text: file_on_disk(local_path(text, folder)) for text in texts}
    return {text: file for text, file in files.items() if os.path.isfile(file)}  # noqa: PTH113 (any text)


def _leaves(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Each plain value, with the key nearest above it."""
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _leaves(item, name)
    elif isinstance(value, list):
        for item in value:
            yield from _leaves(item, key)
    else:
        yield key, value
