"""The surveys that a country lists: their names, and the settings by which each is read.

No survey is opened. The Snakefile imports this: no numerical library here.
"""

from collections.abc import Mapping
from typing import Any

from maples.errors import MaplesError
from maples.names import check_distinct, check_folder_name
from maples.schema import load_schema
from maples.survey.layout import standard_name

SURVEY = "SURVEY"
"""The covariate, and its entry in `Survey.columns`. The names of a file's own columns are in lower case."""
_MERGED = {"columns": standard_name, "where": lambda name: name.strip().lower(), "linked": str}
"""The settings that are merged entry by entry, each with the spelling in which its entries are compared."""


def check_names(surveys: Mapping[Any, Any], where: str = "surveys") -> None:
    """A survey's name is a level of SURVEY, and the name of a folder."""
    if not surveys:
        raise MaplesError(
            f"{where}: no survey is listed. Give each a name, as in `round1: {{survey: FILE}}`."
        )
    names = [str(name) for name in surveys]
    for name in names:
        check_folder_name(name, where)
        if name.casefold() == "unknown":
            raise MaplesError(f"{where}: 'unknown' stands for missing answers. Give the survey another name.")
    check_distinct(names, where)


def with_defaults(own: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """One survey's settings. Its own take the place of the country's, and a null takes one away.

    Under `columns`, `where` and `linked` that holds for each entry, which is replaced as a whole: half of one
    date's mapping and half of another's would describe no file.
    """
    settings = {**defaults, **own}
    for key, spelling in _MERGED.items():
        if isinstance(own.get(key), Mapping) and isinstance(defaults.get(key), Mapping):
            replaced = {spelling(str(name)) for name in own[key]}
            kept = {
                name: entry for name, entry in defaults[key].items() if spelling(str(name)) not in replaced
            }
            # Under `columns` a null has a meaning of its own: the item was not collected.
            given = {name: entry for name, entry in own[key].items() if entry is not None or key == "columns"}
            settings[key] = kept | given or None
    return {key: value for key, value in settings.items() if value is not None}


def listed_entries(country: Mapping[str, Any]) -> dict[str, Any]:
    """What stands under a country's `surveys`. A file's name alone is short for `{survey: FILE}`."""
    return {
        str(name): {"survey": own} if isinstance(own, str) else own
        for name, own in country["surveys"].items()
    }


def survey_entries(country: Mapping[str, Any]) -> dict[str, Mapping[str, Any]]:
    """The keys of each survey of a country in the config, defaults included. A lone one has the name ""."""
    if "surveys" not in country:
        return {"": country}
    defaults = {key: country[key] for key in load_schema("survey")["properties"] if key in country}
    return {name: with_defaults(own, defaults) for name, own in listed_entries(country).items()}
