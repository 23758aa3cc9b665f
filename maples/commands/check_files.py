"""`maples check` of several files: a report on each, and the `surveys` block that reads them together."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from maples.commands.check import Checked, check_one, on_surveys_together
from maples.commands.proposal import proposed_lines
from maples.commands.recognise import NO_DATA, as_yaml
from maples.errors import MaplesError
from maples.options import SEXES
from maples.survey.files.location import file_on_disk
from maples.survey.pooled import pool
from maples.survey.settings import companion_files
from maples.survey.survey import Survey


def check_files(paths: Sequence[Path], flags: Mapping[str, Any], ids: bool) -> str:
    named = checked_files(paths, flags, ids)
    reports = [f"Survey: {name}\n{each.report}" for name, each in named.items()]
    surveys = {name: each.survey for name, each in named.items() if each.survey}
    together = on_surveys_together(surveys)
    unread = [name for name in named if name not in surveys]
    advice = f"Complete the entry of {', '.join(unread)} as its report above says.\n" if unread else ""
    lines = surveys_block(named) + ("" if unread else proposed_lines(pool(surveys)))
    return "\n".join([*reports, together, f"{advice}Put this under their country in config.yaml:\n", lines])


def checked_files(paths: Sequence[Path], flags: Mapping[str, Any], ids: bool = False) -> dict[str, Checked]:
    """The surveys among these files, by name and in the order of their years.

    `flags` hold for every file. Dictionaries and files of births go with their surveys, and are none.
    """
    for flag in flags.keys() & {"dictionary", "linked"} if len(paths) > 1 else ():
        raise MaplesError(
            f"--{flag} goes with one survey file. Leave it out, and maples looks for each one's."
        )
    data = [path for path in paths if path.suffix.lower() not in NO_DATA]
    if not data:
        raise MaplesError("None of these files holds data. Name the survey files.")
    checked: list[tuple[Path, Checked]] = []
    refused = {}
    for path in data:
        try:
            checked.append((path, check_one(path, flags, ids=ids, others=data)))
        except MaplesError as error:
            refused[path] = error

    linked = {file.resolve() for _, each in checked for file in companion_files(each.settings)}
    for path, refusal in refused.items():
        if file_on_disk(path).resolve() not in linked:
            raise refusal
    checked = [(path, each) for path, each in checked if each.survey or path.resolve() not in linked]
    checked.sort(key=lambda pair: _year(pair[1].survey) if pair[1].survey else np.inf)
    return dict(zip(_names(checked), (each for _, each in checked), strict=True))


def name_of_file(path: Path) -> str:
    """Its name, as far as that can name a folder."""
    return re.sub(r"\W+", "_", path.name.split(".")[0])[:50].strip("_") or "survey"


def _year(survey: Survey) -> int:
    return int(np.median(survey.date("int")) // 12)


def _names(checked: Sequence[tuple[Path, Checked]]) -> list[str]:
    """As `women2002`, by who was interviewed and when; where that does not tell them apart, by the files."""

    def by_content(survey: Survey | None) -> str:
        if survey is None:
            return ""
        sexes = [sex for sex in SEXES if survey.collected[sex]]
        return f"{sexes[0] if len(sexes) == 1 else 'survey'}{_year(survey)}"

    names = [by_content(each.survey) for _, each in checked]
    names = [
        name if name and names.count(name) == 1 else name_of_file(path)
        for name, (path, _) in zip(names, checked, strict=True)
    ]
    folded = [name.casefold() for name in names]
    return [
        name if folded.count(name.casefold()) == 1 else f"{name}_{at + 1}" for at, name in enumerate(names)
    ]


def surveys_block(named: Mapping[str, Checked]) -> str:
    """What all surveys have in common stands once, as the country's."""
    entries = {
        name: {"survey": Path(str(each.source)).as_posix(), **each.settings} for name, each in named.items()
    }
    first = next(iter(entries.values()))
    common = {
        key: value
        for key, value in first.items()
        if key not in ("survey", "dictionary", "linked")
        and all(own.get(key) == value for own in entries.values())
    }
    lines = [*(f"{key}: {as_yaml(value)}" for key, value in common.items()), "surveys:"]
    for name, entry in entries.items():
        lines.append(f"  {as_yaml(name)}:")
        lines += [f"    {key}: {as_yaml(value)}" for key, value in entry.items() if key not in common]
        lines += [f"    {line}" for line in named[name].template.splitlines()]
    return "\n".join(lines) + "\n"
