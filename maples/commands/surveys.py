"""`maples check` and `maples fit`: one survey, named by its file or by its country in a config."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from maples.analyses.profiles.declaration import ANALYSIS as PROFILES
from maples.analyses.profiles.library import fit_profile
from maples.analyses.profiles.result import Profile
from maples.commands.check import check_survey
from maples.config.config import Country
from maples.config.load import load_config
from maples.config.yaml_file import parse_yaml, read_yaml
from maples.errors import MaplesError
from maples.simulation.synthetic import synthetic_survey
from maples.survey.read import SurveySource

_PLOT_FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff")


def reading_flags(
    unknown: Sequence[str] | None,
    preset: str | None,
    where: Sequence[str] | None,
    columns: str | None,
    earliest_age: float | None,
    seed: int | None,
) -> dict[str, Any]:
    """The keywords of `read_survey` that were given."""
    flags: dict[str, Any] = {"preset": preset, "earliest_age": earliest_age, "seed": seed}
    if unknown:
        flags["unknown"] = [code for codes in unknown for code in codes.split(",")]
    for condition in where or ():
        name, equals, values = condition.partition("=")
        if not (name and equals):
            raise MaplesError(f"--where {condition}: give a column and its values, as in --where cntry=IT.")
        flags.setdefault("where", {}).setdefault(name.strip(), []).extend(values.split(","))
    if columns:
        try:
            mapping = read_yaml(Path(columns)) if ": " not in columns else parse_yaml(columns)
        except MaplesError as error:
            raise MaplesError(f"--columns: {error}") from None
        flags["columns"] = mapping.get("columns", mapping) if isinstance(mapping, dict) else mapping
    return {name: value for name, value in flags.items() if value is not None}


def _countries(survey: Path | None, config: Path | None, key: str | None) -> list[Country]:
    """Those of a config that are meant; none if a survey file alone is."""
    if survey and survey.suffix.lower() in (".yaml", ".yml"):
        config = survey
    elif survey and key is None:
        if survey.exists() or not (config or Path("config.yaml")).exists() or survey.suffix:
            return []
        key = str(survey)
    elif not (config or key):
        raise MaplesError("Name a survey file, or a country of config.yaml with --country NAME.")
    loaded = load_config(config or Path("config.yaml"))
    return [loaded.country(key)] if key else list(loaded.countries.values())


def _source(country: Country, survey: Path | None) -> SurveySource:
    """A file that is named takes the place of the country's own."""
    if survey and survey.is_file() and survey.suffix.lower() not in (".yaml", ".yml"):
        return survey
    return country.survey or synthetic_survey(**(country.synthetic or {}), seed=country.reading["seed"])


def check_command(
    survey: Path | None, config: Path | None, key: str | None, flags: Mapping[str, Any], ids: bool
) -> str:
    reports = [
        f"Country: {country.key}\n"
        + check_survey(
            _source(country, survey),
            ids=ids,
            transitions=[request.transition for request in country.settings_of(PROFILES).requests.values()],
            **{**country.reading, **flags},
        )
        for country in _countries(survey, config, key)
    ]
    return "\n".join(reports) or check_survey(survey or "", ids=ids, **flags)


def fit_command(
    survey: Path | None,
    config: Path | None,
    key: str | None,
    transition: str,
    sex: str,
    flags: Mapping[str, Any],
    plot: Path | None,
) -> Profile:
    if plot and plot.suffix.lower() not in _PLOT_FORMATS:
        raise MaplesError(f"--plot {plot}: end the name in one of {', '.join(_PLOT_FORMATS)}.")
    countries = _countries(survey, config, key)
    if len(countries) > 1:
        raise MaplesError(f"Choose with --country from: {', '.join(country.key for country in countries)}.")
    if not countries:
        profile, shown = fit_profile(survey or "", transition, sex, **flags), {}
    else:
        (country,) = countries
        request = country.settings_of(PROFILES).request(country.definitions.find("transitions", transition))
        settings = {
            "covariates": list(request.spec["covariates"]),
            **country.reading,
            **asdict(request.windows[0]),
        }
        source, shown = (
            _source(country, survey),
            {"label": country.label, "published": country.settings_of(PROFILES).compare_with},
        )
        profile = fit_profile(source, transition, sex, define=country.definitions, **{**settings, **flags})
    if plot:
        plot.parent.mkdir(parents=True, exist_ok=True)
        profile.plot(**shown).savefig(plot)
    return profile
