"""Check a country's `official` settings. The files themselves, which can be large, are read by the job."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from maples.analysis import CountryEntry
from maples.errors import MaplesError
from maples.names import local_path
from maples.resources import ROOT
from maples.schema import checked_settings
from maples.survey.files.location import file_on_disk

SHIPPED = "shipped"
SHIPPED_FILE = ROOT / "data" / "official" / "eurostat_fertility.csv"


@dataclass(frozen=True)
class OfficialSource:
    """`official.schema.yaml` says what each means."""

    key: str
    """Its place in the config, for messages."""
    file: str
    where: Mapping[str, str] = field(default_factory=dict)
    years: Sequence[int] | None = None
    per: int = 1

    @property
    def path(self) -> Path:
        return SHIPPED_FILE if self.file == SHIPPED else Path(self.file)

    @property
    def name(self) -> str:
        """For reports, which show no path."""
        name = "Eurostat's table demo_frate" if self.file == SHIPPED else self.path.name
        chosen = ", ".join(f"{column} {value}" for column, value in self.where.items())
        return f"{name}, {chosen}" if chosen else name


@dataclass(frozen=True)
class OfficialSettings:
    sources: Mapping[str, OfficialSource]
    """Under `fertility` and `rates`. Empty for a country without the key `official`."""
    calibrate: bool


def read_settings(country: CountryEntry) -> OfficialSettings:
    where = f"{country.where}.official"
    given = checked_settings(country.written.get("official"), "official", where)
    sources = {
        kind: _source(given[kind], country.folder, f"{where}.{kind}")
        for kind in ("fertility", "rates")
        if given[kind]
    }
    if "official" in country.written and not sources:
        raise MaplesError(
            f"{where}: there is nothing to compare with. Name a file under `fertility` or `rates`."
        )
    return OfficialSettings(sources, given["calibrate"])


def _source(written: str | Mapping[str, Any], folder: Path, key: str) -> OfficialSource:
    given: Mapping[str, Any] = {"file": written} if isinstance(written, str) else written
    file, years = given["file"], given.get("years")
    if file != SHIPPED:
        file = str(local_path(file, folder))
        if not file_on_disk(Path(file)).is_file():
            raise MaplesError(f"{key}: there is no file {file}. A path starts at the folder of the config.")
    if years and years[0] > years[1]:
        raise MaplesError(f"{key}.years: {years} ends before it begins. Write {years[::-1]}.")
    where = {
        str(column).strip().lower(): str(value).strip() for column, value in given.get("where", {}).items()
    }
    return OfficialSource(key, file, where, years and [int(year) for year in years], given.get("per", 1))
