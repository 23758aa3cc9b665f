"""A checked config: its countries, and for each the settings of every analysis."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypedDict, cast

from maples.analysis import Analysis, Settings
from maples.episodes.definitions import Definitions
from maples.episodes.extras import Extras
from maples.errors import MaplesError, suggest
from maples.notes.labels import COVARIATES, ChosenLabel


class SyntheticSource(TypedDict):
    """What stands in place of a survey: so many people, simulated from one country's published rates."""

    rates: str
    respondents: int


class PlotSettings(TypedDict):
    """The config's `plots`, as plain values: a rule that has them as a parameter reruns when they change."""

    style: dict[str, str]
    """The settings in the user's style sheet."""
    formats: list[str]
    """All that are written, png and pdf included."""
    titles: bool


@dataclass(frozen=True)
class SurveyEntry:
    """One survey of the config: a file or a simulation, and how it is read."""

    survey: Path | None
    synthetic: SyntheticSource | None
    reading: dict[str, Any]
    """The keywords for `read_survey`."""


@dataclass(frozen=True)
class Country:
    key: str
    label: str
    folder: Path
    """Where its relative paths start."""
    surveys: Mapping[str, SurveyEntry]
    """Those under `surveys` by name, or its lone survey under the name ""."""
    sexes: list[str]
    """Those that get results."""
    definitions: Definitions
    extras: Mapping[str, Extras]
    """By the transition or analysis that needs them."""
    settings: Mapping[str, object]
    """By the analysis's name. One that is built on request has its defaults where it is not asked for."""
    analyses: tuple[str, ...]
    """The names of the analyses that cover this country."""
    labels: dict[str, ChosenLabel]
    """Its `labels`, by the name in lower case."""

    @property
    def lists_surveys(self) -> bool:
        return "" not in self.surveys

    @property
    def own_covariates(self) -> dict[str, list[str]]:
        """The label and the column of each under `define`. Either may be empty."""
        return {
            name: [entry["label"] * (entry["label"] != name), entry.get("column") or ""]
            for name, entry in self.definitions.tables["covariates"].items()
            if name not in COVARIATES
        }

    def settings_of(self, analysis: Analysis[Settings]) -> Settings:
        return cast(Settings, self.settings[analysis.name])

    def extras_of(self, user: str | None) -> Extras:
        return self.extras.get(user or "", Extras())

    def reading_for(self, name: str, survey: str = "") -> dict[str, Any]:
        """The keywords for `read_survey` that give the prepared survey of this name."""
        by_name = {extras.name: extras for extras in (Extras(), *self.extras.values())}
        return self.surveys[survey].reading | by_name[name].keywords


@dataclass(frozen=True)
class Config:
    seed: int
    countries: dict[str, Country]
    settings: dict[str, Any]
    """The config as it was read."""
    plots: PlotSettings

    def country(self, key: str) -> Country:
        if key not in self.countries:
            raise MaplesError(f"The config has no country '{key}'. {suggest(key, self.countries)}")
        return self.countries[key]

    def countries_with(self, analysis: str) -> list[str]:
        """The countries that an analysis covers."""
        return [key for key, country in self.countries.items() if analysis in country.analyses]
