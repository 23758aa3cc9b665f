"""Check a country's `life_courses` settings, before any job runs and without any numerical library."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from maples.analyses.family.specification import BASELINE, TermChanges, multipliers, specify
from maples.analyses.family.statistics import OfficialShare, read_statistics
from maples.analysis import CountryEntry
from maples.errors import MaplesError, suggest
from maples.names import local_path
from maples.schema import checked_settings, place

# A scenario's name becomes the name of a folder, on every operating system.
_SCENARIO = re.compile(r"(?!(?i:con|prn|aux|nul|com\d|lpt\d)$)\w[\w-]{0,59}")


@dataclass(frozen=True)
class FamilySettings:
    """`life_courses.schema.yaml` says what each means."""

    women: int
    draws: int
    model: str
    pool_with: Sequence[str]
    scenarios: Mapping[str, Mapping[str, float]]
    """With the baseline, which comes first."""
    statistics: Sequence[OfficialShare]
    statistics_file: Path | None
    terms: TermChanges
    bands: Mapping[str, Sequence[float]]
    lives: bool

    @property
    def written_lives(self) -> list[str]:
        """The scenarios whose lives are written."""
        return list(self.scenarios) if self.lives else []


def read_settings(country: CountryEntry) -> FamilySettings:
    where = f"{country.where}.life_courses"
    given = checked_settings(country.written.get("life_courses"), "life_courses", where)
    specify(given["terms"], given["bands"], given["model"], where)
    _check_scenarios(given["scenarios"], where)
    _check_pool(given["pool_with"], country.other_countries, place(where, ["pool_with"]))
    given["draws"] = int(given["draws"])
    given["scenarios"] = {BASELINE: {}, **given["scenarios"]}
    given["statistics_file"], given["statistics"] = _statistics(
        given["statistics"], country.folder, place(where, ["statistics"])
    )
    return FamilySettings(**given)


def _check_scenarios(scenarios: Mapping[str, Mapping[str, float]], where: str) -> None:
    taken = {BASELINE: "the lives without any scenario"}
    for name, scenario in scenarios.items():
        here = place(where, ["scenarios", name])
        if not isinstance(name, str) or not _SCENARIO.fullmatch(name):
            raise MaplesError(
                f"{here}: {name!r} cannot name a scenario. Use up to 60 letters, digits, _ and -, "
                "such as no_separation, and put a number or a word like `no` in quotes."
            )
        if name.casefold() in taken:
            raise MaplesError(f"{here}: this name is taken by {taken[name.casefold()]}. Choose another.")
        taken[name.casefold()] = f"the scenario '{name}'"
        multipliers(scenario, here)


def _check_pool(pool: Sequence[str], others: Sequence[str], where: str) -> None:
    for name in pool:
        if name not in others:
            remedy = suggest(name, others) if others else "Add it under `countries`."
            raise MaplesError(f"{where}: '{name}' is not another country of this config. {remedy}")


def _statistics(path: str | None, folder: Path, where: str) -> tuple[Path | None, Sequence[OfficialShare]]:
    if not path:
        return None, []
    try:
        file = local_path(path, folder)
        return file, read_statistics(file)
    except MaplesError as error:
        raise MaplesError(f"{where}: {error}") from None
