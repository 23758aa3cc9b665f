"""Read config.yaml and check all of it, before any job runs."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from maples.analyses.registry import ANALYSES
from maples.analysis import CountryEntry
from maples.config.config import Config, Country, SyntheticSource
from maples.config.plots import read_plot_settings
from maples.config.sources import ConfigPart, folder_of, folder_of_style, from_file, merged
from maples.episodes.define import extend
from maples.episodes.definitions import Definitions
from maples.episodes.extras import Extras
from maples.errors import MaplesError
from maples.names import check_distinct, check_folder_name, local_path
from maples.options import DEFAULT_SEED
from maples.schema import load_schema, validate
from maples.survey.settings import check_settings as check_reading
from maples.survey.settings import with_paths


def load_config(path: Path) -> Config:
    """Read and check one config file."""
    return combine_config([from_file(path)])


def combine_config(parts: Sequence[ConfigPart]) -> Config:
    """Check the config that these parts make. The entries of a later one replace those of an earlier one."""
    try:
        return _checked(parts)
    except MaplesError as error:
        raise MaplesError(f"{' + '.join(part.name for part in parts if part.entries)}: {error}") from None


def parse_config(settings: Mapping[str, Any], folder: Path) -> Config:
    """Check a config's content. Its relative paths start at `folder`."""
    return _checked([ConfigPart("config", settings, folder)])


def _checked(parts: Sequence[ConfigPart]) -> Config:
    settings: dict[str, Any] = {}
    for part in parts:
        settings = merged(settings, part.entries)
    validate(settings, "config")
    definitions = extend(settings.get("define"))
    check_distinct(settings["countries"], "countries")
    countries = {
        key: _country(key, settings, definitions, folder_of(key, written, parts))
        for key, written in settings["countries"].items()
    }
    plots = read_plot_settings(settings.get("plots"), folder_of_style(parts))
    return Config(settings.get("seed", DEFAULT_SEED), countries, settings, plots)


def _country(key: str, config: Mapping[str, Any], definitions: Definitions, folder: Path) -> Country:
    written, where = config["countries"][key], f"countries.{key}"
    check_folder_name(key, "countries", taken=["microdata"])
    _check_keys(written, where)
    definitions = extend(written.get("define"), definitions, f"{where}.define")

    settings: dict[str, object] = {}
    extras: dict[str, Extras] = {}
    others = [name for name in config["countries"] if name != key]
    entry = CountryEntry(key, written, config.get("defaults") or {}, definitions, others, folder, settings)
    for analysis in ANALYSES:
        settings[analysis.name] = analysis.read_settings(entry)
        extras |= analysis.extras(settings[analysis.name])

    reading = {name: written[name] for name in load_schema("survey")["properties"] if name in written}
    own = {name for used in extras.values() for name in (*used.dates, *used.columns)}
    return Country(
        key=key,
        label=str(written.get("label", key)),
        folder=folder,
        survey=local_path(written["survey"], folder) if "survey" in written else None,
        synthetic=_synthetic(written["synthetic"]) if "synthetic" in written else None,
        reading=with_paths(check_reading(reading, where, own), folder)
        | {"seed": config.get("seed", DEFAULT_SEED)},
        definitions=definitions,
        extras=extras,
        settings=settings,
        analyses=tuple(each.name for each in ANALYSES if not each.on_request or each.name in written),
    )


def _check_keys(written: Mapping[str, Any], where: str) -> None:
    """The values of the survey's keys and of each analysis's keys are checked by those who read them."""
    of_analyses = [key for analysis in ANALYSES for key in analysis.keys]
    validate(written, "country", where, further_keys=[*load_schema("survey")["properties"], *of_analyses])
    if ("survey" in written) == ("synthetic" in written):
        raise MaplesError(
            f"{where}: give either `survey: FILE` or `synthetic: {{rates: france, respondents: 10000}}`"
            + (", not both." if "survey" in written else ".")
        )


def _synthetic(written: Mapping[str, Any]) -> SyntheticSource:
    default = load_schema("country")["properties"]["synthetic"]["properties"]["respondents"]["default"]
    return SyntheticSource(rates=written["rates"], respondents=written.get("respondents", default))
