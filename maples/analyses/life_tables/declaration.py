"""Life tables: what the profiles imply."""

from dataclasses import dataclass

from maples.analysis import Analysis, CountryEntry, pictures

_FOLDER = "{country}/life_tables"
_PRESETS_OF_UNIONS = ("dhs", "mics")
"""Their `marr` is when a woman first married or lived with a man."""


@dataclass(frozen=True)
class LifeTableSettings:
    marriage_is_any_union: bool


def _read_settings(country: CountryEntry) -> LifeTableSettings:
    preset = str(country.written.get("preset", "")).lower()
    own_dates = {str(name).lower() for name in country.written.get("columns") or {}}
    return LifeTableSettings(preset in _PRESETS_OF_UNIONS and "marr" not in own_dates)


ANALYSIS = Analysis(
    name="life_tables",
    read_settings=_read_settings,
    results=lambda settings: ["life_tables.csv", f"{_FOLDER}/life_tables.csv", f"{_FOLDER}/rates.csv"],
    report_parts=lambda settings: [f"{_FOLDER}/section.json", *pictures(_FOLDER, "shares")],
)
