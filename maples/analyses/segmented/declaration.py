"""Birth intervals with joinpoints."""

from maples.analyses.segmented.settings import IntervalSettings, read_settings
from maples.analysis import Analysis, CountryEntry, pictures
from maples.episodes.definitions import extra_columns
from maples.episodes.extras import Extras

_FOLDER = "{country}/segmented"


def _settings(country: CountryEntry) -> IntervalSettings:
    return read_settings(country.written.get("segmented"), f"{country.where}.segmented", country.definitions)


def _extras(settings: IntervalSettings) -> dict[str, Extras]:
    return {"segmented": Extras(columns=tuple(extra_columns(settings.covariates.values())))}


ANALYSIS = Analysis(
    name="segmented",
    keys=["segmented"],
    on_request=True,
    read_settings=_settings,
    results=lambda settings: [f"{_FOLDER}/baseline.csv", f"{_FOLDER}/section.json"],
    report_parts=lambda settings: [
        f"{_FOLDER}/section.json",
        *pictures(_FOLDER, "hazards", "incidence", "effects"),
    ],
    extras=_extras,
)
