"""The config.yaml that `maples init --survey` writes."""

import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from maples.commands.check import Checked
from maples.commands.check_files import checked_files, name_of_file, surveys_block
from maples.commands.proposal import proposed_lines
from maples.commands.recognise import as_yaml, config_lines
from maples.config.yaml_file import parse_yaml
from maples.errors import MaplesError
from maples.names import check_folder_name, local_path
from maples.survey.files.location import file_on_disk
from maples.survey.pooled import pool
from maples.survey.settings import companion_files
from maples.survey.several import check_together

_HEAD = (
    "# What `maples run` builds. Relative paths start at this folder.\n"
    "# In the manual, docs/reference/config.md lists every key.\n\n"
)


class FirstConfig(NamedTuple):
    text: str
    entry: str
    """The country's part of it, as it stands under `countries`."""
    unfinished: Sequence[str]
    """What its user has yet to fill in."""
    files: Sequence[Path]
    """The files on disk that it names."""


def first_config(
    folder: Path, paths: Sequence[Path], key: str | None, flags: Mapping[str, Any]
) -> FirstConfig:
    """`flags` are the keywords of `read_survey`. Nothing is written."""
    if key is not None:
        check_folder_name(key, "--country", taken=["microdata"])
    named = checked_files(paths, flags)
    placed = {name: _placed(each, lambda path: _from_folder(path, folder)) for name, each in named.items()}
    surveys = {name: each.survey for name, each in named.items() if each.survey}
    check_together(surveys)

    first = next(iter(placed.values()))
    if len(placed) == 1:
        lines = config_lines(first.source, first.settings) + first.template
    else:
        lines = surveys_block(placed)
    if len(surveys) == len(named):
        lines += proposed_lines(pool(surveys) if len(surveys) > 1 else next(iter(surveys.values())))
    else:
        lines += "model: smooth\n"

    key = key or _usable_key(name_of_file(Path(str(first.source)) if len(placed) == 1 else folder.resolve()))
    entry = textwrap.indent(f"{as_yaml(key)}:\n{textwrap.indent(lines, '  ')}", "  ")
    seed = f"seed: {flags['seed']}\n" if "seed" in flags else ""
    files = [
        file
        for each in named.values()
        for file in (file_on_disk(str(each.source)), *companion_files(each.settings))
    ]
    unfinished = [_what_to_fill_in(each) for each in named.values() if not each.survey]
    return FirstConfig(f"{_HEAD}{seed}countries:\n{entry}", entry, unfinished, files)


def _usable_key(name: str) -> str:
    try:
        check_folder_name(name, "", taken=["microdata"])
    except MaplesError:
        return "survey"
    return name


def _what_to_fill_in(checked: Checked) -> str:
    if not checked.template:
        return f"{checked.report.strip()}\nPut your choice in place of VALUE, under `where`."
    findings = "\n".join(checked.report.splitlines()[:2])
    return f"{findings}\nPut its columns in place of each COLUMN, and remove the dates that it does not have."


def _placed(checked: Checked, place: Callable[[str], str]) -> Checked:
    """With each path as the config is to have it."""
    settings = dict(checked.settings)
    if "dictionary" in settings:
        settings["dictionary"] = place(settings["dictionary"])
    if "linked" in settings:
        settings["linked"] = {
            name: {part: place(path) for part, path in files.items()}
            for name, files in settings["linked"].items()
        }
    return checked._replace(source=place(str(checked.source)), settings=settings)


def _from_folder(given: str, folder: Path) -> str:
    """Relative if the file lies in the project, which can then be moved, and else absolute."""
    path, folder = Path(given).expanduser(), folder.resolve()
    # The file's own name stays, even if it is a link: it tells the format.
    beside = file_on_disk(path).parent
    path = beside.resolve() / path.relative_to(beside)
    inside = path.is_relative_to(folder) and not path.relative_to(folder).as_posix().startswith("~")
    written = (path.relative_to(folder) if inside else path).as_posix()
    if re.search(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", written) or not _reads_as(
        written, path, folder
    ):
        raise MaplesError(
            f"{given!r}: a config cannot name this path, because of a backslash or an invisible character in "
            "it. Rename the file or its folder."
        )
    return written


def _reads_as(written: str, path: Path, folder: Path) -> bool:
    return local_path(parse_yaml(f"survey: {as_yaml(written)}")["survey"], folder) == path
