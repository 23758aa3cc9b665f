"""Find out how a file is to be read: its dictionary, its preset, and the file of births beside it."""

import json
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

import pandas as pd

from maples.config.yaml_file import parse_yaml
from maples.errors import MaplesError
from maples.survey.files.archive import Archive, is_workbook
from maples.survey.files.cells import Source
from maples.survey.files.content import Content, reading
from maples.survey.files.dictionary_search import find_dictionary
from maples.survey.files.formats import open_source
from maples.survey.files.location import locate, open_path
from maples.survey.mapping.resolve import expected_names, fitting_presets, refuse_other_files
from maples.survey.population import births_obstacle
from maples.survey.preset import preset_named, presets
from maples.survey.read import OneSource, read_survey

NO_DATA = (".dct", ".do", ".sas", ".sps", ".pdf", ".doc", ".docx", ".html", ".yaml")
_MOST_TRIED = 4


def survey_within(source: OneSource) -> Path | None:
    """In a zip of several data files, such as all those of a MICS, the only one that a preset fits."""
    if isinstance(source, pd.DataFrame):
        return None
    file, chosen = locate(source)
    if chosen or not (file.is_file() and zipfile.is_zipfile(file)):
        return None
    with reading(file):
        names = [] if is_workbook(Content.of(file)) else Archive(file).data_files()
    fitting = [file / name for name in names if _a_preset_fits(file / name)] if len(names) > 1 else []
    return fitting[0] if len(fitting) == 1 else None


def _a_preset_fits(path: Path) -> bool:
    try:
        return bool(fitting_presets(open_source(path, expected_names({}), find_dictionary(path))))
    except MaplesError:
        return False


def recognise(
    source: OneSource, settings: Mapping[str, Any], others: Sequence[Path] = ()
) -> tuple[Source, dict[str, Any]]:
    """The opened file, and the settings that it needs besides those given. `others` may hold its births."""
    found: dict[str, Any] = {}
    is_file = not isinstance(source, pd.DataFrame)
    if is_file and not settings.get("dictionary") and (dictionary := find_dictionary(source)):
        found["dictionary"] = dictionary.as_posix()
    columns = settings.get("columns") or {}
    opened = open_source(source, expected_names(columns), (found | dict(settings)).get("dictionary"))

    has_layout = "ybirth" in opened.lower_names or "birth" in columns
    if not (settings.get("preset") or has_layout):
        if fits := fitting_presets(opened):
            found["preset"] = fits[0]
        else:
            refuse_other_files(opened, [name for name in presets() if _is_of_survey(opened, name)])
    unlinked = is_file and not settings.get("linked") and "births" not in columns
    if unlinked and (births := _births_file(Path(source), found | dict(settings), others)):
        found["linked"] = {"births": births}
    return opened, found


def _is_of_survey(source: Source, preset: str) -> bool:
    """Whether a file has the preset's column for the interview, as the survey's other files do."""
    interview = presets()[preset].columns["int"].get("cmc", "")
    return interview.lower() in source.lower_names


def _births_file(survey: Path, settings: Mapping[str, Any], others: Sequence[Path]) -> dict[str, str] | None:
    """Of the files beside the survey that are named as the preset expects, the nearest in name that links."""
    pattern = preset_named(settings.get("preset")).births_file
    if not pattern:
        return None
    candidates = [
        path
        for path in dict.fromkeys([*others, *_files_beside(survey)])
        if re.search(pattern, path.name) and path.suffix.lower() not in NO_DATA and path != survey
    ]
    candidates.sort(key=lambda path: -SequenceMatcher(None, str(survey), str(path)).ratio())
    for path in candidates[:_MOST_TRIED]:
        try:
            dictionary = find_dictionary(path)
            files = {"survey": path.as_posix()} | (
                {"dictionary": dictionary.as_posix()} if dictionary else {}
            )
            linked = read_survey(survey, **settings, linked={"births": files})
        except MaplesError:
            continue
        # The ids of another country's MICS would link too, but its births would not match the totals.
        if not any(births_obstacle(linked, sex) for sex in linked.sample):
            return files
    return None


def _files_beside(survey: Path) -> Iterator[Path]:
    file, _ = locate(survey)
    if archive := open_path(survey, "survey file").archive:
        yield from (file / name for name in archive.data_files())
    yield from sorted(path for path in file.parent.iterdir() if path.is_file())


def config_lines(source: OneSource, settings: Mapping[str, Any]) -> str:
    """The entry of a country in config.yaml, one key to a line."""
    entry = {} if isinstance(source, pd.DataFrame) else {"survey": Path(source).as_posix()}
    return "".join(f"{key}: {as_yaml(value)}\n" for key, value in (entry | dict(settings)).items())


def as_yaml(value: Any) -> str:
    if isinstance(value, pd.DataFrame):
        return "FILE"
    if isinstance(value, Mapping) and list(value) == ["survey"]:
        return as_yaml(value["survey"])
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_yaml(key)}: {as_yaml(part)}" for key, part in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(as_yaml, value)) + "]"
    if isinstance(value, str) and re.fullmatch(r"[\w./][\w./-]*", value) and parse_yaml(value) == value:
        return value
    # The config takes a backslash between double quotes for Windows's, so none may be needed there.
    if isinstance(value, str) and '"' in value:
        return "'" + value.replace("'", "''") + "'"
    return json.dumps(value, ensure_ascii=False, default=str)
