"""The survey that a command is to read: a file with flags, or a country of a config."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from maples.errors import MaplesError
from maples.survey.files.location import file_on_disk

if TYPE_CHECKING:
    from maples.config.config import Country, PlotSettings, SurveyEntry
    from maples.survey.read import SurveySource

_DEFAULT_CONFIG = Path("config.yaml")


@dataclass(frozen=True)
class SurveyChoice:
    survey: Path | None
    """A survey file; or a config, or the name of a country in it."""
    config: Path | None
    country: str | None
    flags: Mapping[str, Any]
    """The keywords of `read_survey` that were given."""

    def countries(self) -> list["Country"]:
        """Those of a config that are meant; none if a survey file alone is."""
        survey, config, key = self.survey, self.config, self.country
        if survey and _is_config(survey):
            config = survey
        elif survey and key is None:
            if file_on_disk(survey).exists() or survey.suffix or not (config or _DEFAULT_CONFIG).exists():
                return []
            key = str(survey)
        elif not (config or key):
            raise MaplesError("Name a survey file, or a country of config.yaml with --country NAME.")
        from maples.config.load import load_config  # slow, since it knows every analysis

        loaded = load_config(config or _DEFAULT_CONFIG)
        return [loaded.country(key)] if key else list(loaded.countries.values())

    def plots(self) -> "PlotSettings | None":
        """The `plots` of the config that is named, or that gives the country."""
        if not (self.config or self.countries()):
            return None
        from maples.config.load import load_config

        named = self.survey if self.survey and _is_config(self.survey) else self.config
        return load_config(named or _DEFAULT_CONFIG).plots

    def one_country(self) -> "Country | None":
        countries = self.countries()
        if len(countries) > 1:
            raise MaplesError(f"Choose with --country from: {', '.join(each.key for each in countries)}.")
        return countries[0] if countries else None

    def source(self, country: "Country | None") -> "SurveySource":
        """What `read_survey` is to read. A file that is named takes the place of the country's own."""
        if country is None or self._names_a_file:
            return self.survey or ""
        if not country.lists_surveys:
            return _source(country.surveys[""])
        return {
            name: {"survey": _source(each), **each.reading, **self.flags}
            for name, each in country.surveys.items()
        }

    @property
    def _names_a_file(self) -> bool:
        return bool(self.survey and file_on_disk(self.survey).is_file() and not _is_config(self.survey))

    def reading(self, country: "Country | None") -> dict[str, Any]:
        """The keywords of `read_survey`: the country's, unless a flag replaces them."""
        if country is None:
            return dict(self.flags)
        if not country.lists_surveys:
            return {**country.surveys[""].reading, **self.flags}
        if self._names_a_file:
            raise MaplesError(
                f"{country.key} lists several surveys, so a file cannot take the place of its own. Leave out "
                "the file, or --country."
            )
        return {}  # `source` has those of each survey


def _source(entry: "SurveyEntry") -> "SurveySource":
    if not entry.synthetic:
        return entry.survey or ""
    from maples.simulation.synthetic import synthetic_survey

    return synthetic_survey(**entry.synthetic, seed=entry.reading["seed"])


def _is_config(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def unknown_codes(flags: Sequence[str] | None) -> list[str] | None:
    return [code for codes in flags for code in codes.split(",")] if flags else None


def where_conditions(flags: Sequence[str] | None) -> dict[str, list[str]] | None:
    conditions: dict[str, list[str]] = {}
    for condition in flags or ():
        name, equals, values = condition.partition("=")
        if not (name and equals):
            raise MaplesError(f"--where {condition}: give a column and its values, as in --where cntry=IT.")
        conditions.setdefault(name.strip(), []).extend(values.split(","))
    return conditions or None


def columns_block(flag: str | None) -> Any:
    """The flag is YAML text, or the path of a file of it."""
    if not flag:
        return None
    from maples.config.yaml_file import parse_yaml, read_yaml

    try:
        mapping = parse_yaml(flag) if ": " in flag else read_yaml(Path(flag))
    except MaplesError as error:
        raise MaplesError(f"--columns: {error}") from None
    return mapping.get("columns", mapping) if isinstance(mapping, dict) else mapping


def linked_files(
    surveys: Sequence[str] | None, dictionaries: Sequence[str] | None
) -> dict[str, dict[str, str]] | None:
    """Each flag is NAME=FILE, or a FILE alone for the births."""
    linked: dict[str, dict[str, str]] = {}
    for part, flags in (("survey", surveys), ("dictionary", dictionaries)):
        for flag in flags or ():
            name, equals, path = flag.partition("=")
            name, path = (name, path) if equals and name.isidentifier() else ("births", flag)
            if part == "dictionary" and name not in linked:
                raise MaplesError(
                    f"--linked-dictionary {flag}: name its file too, with --linked {name}=FILE."
                )
            linked.setdefault(name, {})[part] = path
    return linked or None
