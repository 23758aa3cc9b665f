"""How an analysis declares itself to the config, the default target and the reports.

A declaration imports no numerical library: it is read at every start of the workflow.
"""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

from maples.episodes.definitions import Definitions
from maples.episodes.extras import Extras
from maples.options import chosen_sexes

Settings = TypeVar("Settings")


@dataclass(frozen=True)
class CountryEntry:
    """One country of the config as it was written, with all that its settings may refer to."""

    key: str
    written: Mapping[str, Any]
    defaults: Mapping[str, Any]
    """The config's `defaults`."""
    definitions: Definitions
    other_countries: Sequence[str]
    folder: Path
    """Where relative paths start."""
    earlier: Mapping[str, object]
    """The settings of the analyses that the registry lists before this one."""

    @property
    def where(self) -> str:
        return f"countries.{self.key}"

    @property
    def sexes(self) -> list[str]:
        return chosen_sexes(self.written.get("sexes"))

    def settings_of(self, analysis: "Analysis[Settings]") -> Settings:
        return cast(Settings, self.earlier[analysis.name])


@dataclass(frozen=True)
class Sheet:
    """A sheet of results.xlsx."""

    place: int
    """The sheets stand in the order of these numbers."""
    title: str
    table: str
    """A CSV file among the analysis's `results`. Those of all countries are put below each other."""
    about: str
    """What the first sheet says of it."""
    text: Sequence[str] = ()
    """The columns that hold names which may look like numbers or dates."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """Of the covariates that only this analysis has."""
    if_long: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """By column, the values whose rows are kept if the table is very long."""


@dataclass(frozen=True)
class Analysis(Generic[Settings]):
    """Paths below start at `results/`.

    One with `{country}` stands for a file of each country, and one with `{sex}` for each of its `sexes`.
    """

    name: str
    """Its rules are in `workflow/rules/analyses/NAME.smk`."""
    read_settings: Callable[[CountryEntry], Settings]
    """Checks its keys of a country, and raises a MaplesError that names what is wrong."""
    results: Callable[[Settings], Sequence[str]]
    """The files that its target builds."""
    report_parts: Callable[[Settings], Sequence[str]] = lambda settings: ()
    """The files that the PDF and the page read: its sections in their order, and the pictures in them."""
    page_parts: Callable[[Settings], Sequence[str]] = lambda settings: ()
    """The files of its section across all countries, which only the page reads."""
    sheets: Sequence[Sheet] = ()
    """Its tables in results.xlsx."""
    notes: Callable[[Settings], Mapping[str, str]] = lambda settings: {}
    """For the workbook: JSON files with a list of sentences under `notes`, each with its subject."""
    keys: Collection[str] = ()
    """The keys that it adds under a country."""
    on_request: bool = False
    """If so, it covers only the countries that have the key `name`, and is built by the target `name`."""
    extras: Callable[[Settings], Mapping[str, Extras]] = lambda settings: {}
    """The further dates and columns that its rules read from the survey, under a name for each set.
    The names are shared by all analyses, and the profiles use those of the transitions."""
    extras_in_use: Callable[[Settings], Sequence[str]] = lambda settings: ()
    """The names, among `extras`, of the sets whose dates `checks.csv` reports on."""
    closing_words: Callable[[Path, Collection[Path]], Sequence[str]] = lambda results, built: ()
    """Lines for the end of a run, given the folder of results and the files that the run built."""


def pictures(folder: str, *names: str) -> list[str]:
    """The files of plots: each is written as a picture for the page, and as vectors for the PDF."""
    return [f"{folder}/{name}.{kind}" for name in names for kind in ("png", "pdf")]


def built_records(results: Path, built: Collection[Path], name: str) -> dict[str, Any]:
    """For `closing_words`: by country, what the JSON file `{country}/name` holds, if this run built it."""
    return {
        path.parent.parent.name: json.loads(path.read_text(encoding="utf-8"))
        for path in sorted(built)
        if path.match(name) and path.parent.parent.parent == results
    }
