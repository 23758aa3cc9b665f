"""Read config.yaml and check all of it, before any job runs."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from maples.analyses.registry import ANALYSES
from maples.analysis import CountryEntry
from maples.config.config import Config, Country, SurveyEntry, SyntheticSource
from maples.config.plots import read_plot_settings
from maples.config.sources import ConfigPart, folder_of, folder_of_style, from_file, merged
from maples.episodes.define import extend
from maples.episodes.definitions import Definitions
from maples.episodes.extras import Extras
from maples.errors import MaplesError
from maples.names import check_distinct, check_folder_name, local_path
from maples.notes.labels import ChosenLabel
from maples.options import DEFAULT_SEED
from maples.schema import load_schema, validate
from maples.survey.listed import check_names, listed_entries, survey_entries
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

    own = {name for used in extras.values() for name in (*used.dates, *used.columns)}
    return Country(
        key=key,
        label=str(written.get("label", key)),
        folder=folder,
        surveys=_surveys(written, where, folder, own, config.get("seed", DEFAULT_SEED)),
        sexes=entry.sexes,
        definitions=definitions,
        extras=extras,
        settings=settings,
        analyses=tuple(each.name for each in ANALYSES if not each.on_request or each.name in written),
        labels=_labels(written, definitions, f"{where}.labels"),
    )


def _labels(written: Mapping[str, Any], definitions: Definitions, where: str) -> dict[str, ChosenLabel]:
    """Any name is allowed, since a command's `--by` may name any column of the file."""
    labels = {}
    for name, entry in (written.get("labels") or {}).items():
        both = entry if isinstance(entry, Mapping) else {"label": entry}
        levels = {str(level): str(label) for level, label in both.get("levels", {}).items()}
        if len(set(levels.values())) < len(levels):
            raise MaplesError(
                f"{where}.{name}.levels: two levels have one label. Give each its own, or merge them with "
                "`levels` under `columns`."
            )
        labels[str(name).lower()] = ChosenLabel(label=str(both.get("label", "")), levels=levels)
    for name, entry in definitions.tables["covariates"].items():
        if of_column := labels.get(str(entry.get("column")).lower()):
            labels.setdefault(name.lower(), of_column)
    return labels


def _check_keys(written: Mapping[str, Any], where: str) -> None:
    """The values of the survey's keys and of each analysis's keys are checked by those who read them."""
    of_analyses = [key for analysis in ANALYSES for key in analysis.keys]
    validate(written, "country", where, further_keys=[*load_schema("survey")["properties"], *of_analyses])
    _check_one_source(written, where, ("survey", "synthetic", "surveys"))
    if "surveys" in written:
        check_names(written["surveys"], f"{where}.surveys")
        for name, own in listed_entries(written).items():
            at = f"{where}.surveys.{name}"
            validate(own, "listed_survey", at, further_keys=load_schema("survey")["properties"])
            _check_one_source(own, at, ("survey", "synthetic"))


def _check_one_source(written: Mapping[str, Any], where: str, keys: Sequence[str]) -> None:
    given = [key for key in keys if key in written]
    if "surveys" in given and len(given) > 1:
        raise MaplesError(f"{where}: `{given[0]}` does not go beside `surveys`. List it there under a name.")
    if len(given) != 1:
        raise MaplesError(
            f"{where}: give either `survey: FILE` or `synthetic: {{rates: france, respondents: 10000}}`"
            + (", not both." if given else ".")
        )


def _surveys(
    written: Mapping[str, Any], where: str, folder: Path, own: Collection[str], seed: int
) -> dict[str, SurveyEntry]:
    """`own` are the further dates and columns in use."""
    surveys = {}
    for name, entry in survey_entries(written).items():
        reading = {key: entry[key] for key in load_schema("survey")["properties"] if key in entry}
        checked = check_reading(reading, f"{where}.surveys.{name}" if name else where, own)
        surveys[name] = SurveyEntry(
            survey=local_path(entry["survey"], folder) if "survey" in entry else None,
            synthetic=_synthetic(entry["synthetic"]) if "synthetic" in entry else None,
            reading=with_paths(checked, folder) | {"seed": seed},
        )
    return surveys


def _synthetic(written: Mapping[str, Any]) -> SyntheticSource:
    default = load_schema("country")["properties"]["synthetic"]["properties"]["respondents"]["default"]
    return SyntheticSource(rates=written["rates"], respondents=written.get("respondents", default))
