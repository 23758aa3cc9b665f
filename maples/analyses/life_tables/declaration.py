"""Life tables: what the profiles imply."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from maples.analysis import Analysis, CountryEntry, pictures
from maples.survey.listed import survey_entries

_FOLDER = "{country}/life_tables"
_PRESETS_OF_UNIONS = ("dhs", "mics")
"""Their `marr` is when a woman first married or lived with a man."""


@dataclass(frozen=True)
class LifeTableSettings:
    any_union_in: list[str]
    """The names of the surveys in which a marriage is any union. That of a lone survey is empty."""


def _marriage_is_any_union(survey: Mapping[str, Any]) -> bool:
    own_dates = {str(name).lower() for name in survey.get("columns") or {}}
    return str(survey.get("preset", "")).lower() in _PRESETS_OF_UNIONS and "marr" not in own_dates


def _read_settings(country: CountryEntry) -> LifeTableSettings:
    surveys = survey_entries(country.written)
    return LifeTableSettings([name for name, survey in surveys.items() if _marriage_is_any_union(survey)])


ANALYSIS = Analysis(
    name="life_tables",
    read_settings=_read_settings,
    results=lambda settings: ["life_tables.csv", f"{_FOLDER}/life_tables.csv", f"{_FOLDER}/rates.csv"],
    report_parts=lambda settings: [f"{_FOLDER}/section.json", *pictures(_FOLDER, "shares")],
)
