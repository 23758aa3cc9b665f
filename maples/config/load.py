"""Read config.yaml and check all of it, before any job runs."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from maples.config.config import Config, Country, Extras, Request
from maples.config.options import combine, tidy_options
from maples.config.yaml_file import read_yaml
from maples.episodes.define import extend
from maples.episodes.definitions import BUILT_IN, DEFAULT_TRANSITIONS, Definitions, extra_columns
from maples.errors import MaplesError, suggest
from maples.names import check_distinct, check_folder_name, local_path
from maples.options import DEFAULT_SEED
from maples.schema import load_schema, validate
from maples.segmented.settings import read_settings as read_segmented
from maples.simulation.family.settings import check_settings as check_life_courses
from maples.survey.settings import check_settings as check_reading


def load_config(
    path: Path, further: Sequence[Path] = (), overrides: Mapping[str, Any] | None = None
) -> Config:
    """Read and check a config. Entries of `further` files, and then `overrides`, replace its own."""
    files = [path, *further] if path.exists() or not further else list(further)
    settings: dict[str, Any] = {}
    for file in files:
        try:
            content = read_yaml(file)
            if not isinstance(content, dict):
                raise MaplesError("there are no `key: value` entries here. A config needs `countries:`.")
        except MaplesError as error:
            raise MaplesError(f"{file}: {error}") from None
        settings = _merged(settings, content)
    try:
        return parse_config(_merged(settings, overrides or {}), path.parent)
    except MaplesError as error:
        raise MaplesError(f"{' + '.join(map(str, files))}: {error}") from None


def _merged(base: Mapping[str, Any], update: Mapping[str, Any]) -> dict[str, Any]:
    nested = {k: _merged(base[k], v) for k, v in update.items() if type(v) is type(base.get(k)) is dict}
    return {**base, **update, **nested}


def parse_config(settings: dict[str, Any], folder: Path) -> Config:
    """Check a config's content. Its relative paths start at `folder`."""
    validate(settings, "config")
    defaults = tidy_options(settings.get("defaults"))
    validate(defaults, "options", "defaults")
    definitions = extend(settings.get("define"))
    seed = settings.get("seed", DEFAULT_SEED)

    check_distinct(settings["countries"], "countries")
    countries = {
        key: _country(key, tidy_options(entry), defaults, definitions, seed, folder)
        for key, entry in settings["countries"].items()
    }
    for key, country in countries.items():
        for other in (country.life_courses or {}).get("pool_with", ()):
            if other not in countries or other == key:
                others = [name for name in countries if name != key]
                remedy = suggest(other, others) if others else "Add it under `countries`."
                where = f"countries.{key}.life_courses.pool_with"
                raise MaplesError(f"{where}: '{other}' is not another country of this config. {remedy}")
    return Config(seed, countries, settings)


def _country(
    key: str,
    entry: dict[str, Any],
    defaults: dict[str, Any],
    definitions: Definitions,
    seed: int,
    folder: Path,
) -> Country:
    where = f"countries.{key}"
    check_folder_name(key, "countries", taken=["microdata"])
    # `columns` is checked below, once its keys are in their standard spelling.
    validate({**entry, **dict.fromkeys(entry.keys() & {"columns"})}, "country", where)
    if ("survey" in entry) == ("synthetic" in entry):
        raise MaplesError(
            f"{where}: give either `survey: FILE` or `synthetic: {{rates: france, respondents: 10000}}`"
            + (", not both." if "survey" in entry else ".")
        )

    shape = load_schema("country")["properties"]["synthetic"]["properties"]
    synthetic = None
    if "synthetic" in entry:
        synthetic = {name: entry["synthetic"].get(name, rule.get("default")) for name, rule in shape.items()}
    published = synthetic["rates"] if synthetic else key.lower()

    analyses = {name: dict(entry[name] or {}) for name in ("life_courses", "segmented") if name in entry}
    if "life_courses" in analyses:
        check_life_courses(analyses["life_courses"], f"{where}.life_courses", folder)

    definitions = extend(entry.get("define"), definitions, f"{where}.define")
    requests, selected = _requests(entry, defaults, definitions, where)
    extras = {name: Extras.of([request.transition]) for name, request in requests.items()}
    if "segmented" in analyses:
        covariates = read_segmented(analyses["segmented"], f"{where}.segmented", definitions).covariates
        extras["segmented"] = Extras(columns=tuple(extra_columns(covariates.values())))
    reading = {name: entry[name] for name in load_schema("survey")["properties"] if name in entry}
    own = {name for used in extras.values() for name in (*used.dates, *used.columns)}
    reading = check_reading(reading, where, own)
    return Country(
        key=key,
        label=str(entry.get("label", key)),
        survey=None if synthetic else local_path(entry["survey"], folder),
        synthetic=synthetic,
        reading={**reading, "seed": seed},
        compare_with=entry.get("compare_with", published if published in shape["rates"]["enum"] else None)
        or None,
        requests=requests,
        selected=selected,
        definitions=definitions,
        extras=extras,
        life_courses=analyses.get("life_courses"),
        segmented=analyses.get("segmented"),
    )


def _requests(
    entry: dict[str, Any], defaults: dict[str, Any], definitions: Definitions, where: str
) -> tuple[dict[str, Request], list[str]]:
    """Each defined transition with its options, and the names of those to build."""
    given = entry.get("transitions") or {}
    check_distinct(given, f"{where}.transitions")
    own = {}
    for written, options in given.items():
        name = definitions.find("transitions", written, f"{where}.transitions")
        own[name] = tidy_options(options)
        validate(own[name], "transition", f"{where}.transitions.{written}")

    defined = list(definitions.tables["transitions"])
    if "only" in entry:
        only = [entry["only"]] if isinstance(entry["only"], str) else entry["only"]
        wanted = {definitions.find("transitions", name, f"{where}.only") for name in only}
    else:
        wanted = {*DEFAULT_TRANSITIONS, *own, *(set(defined) - set(BUILT_IN.tables["transitions"]))}

    requests = {}
    for name in defined:
        at, options = f"{where}.transitions.{name}", own.get(name, {})
        try:
            windows = combine(
                {"in defaults": defaults, f"in {where}": entry, f"in {at}": options}, f"{where}, {name}: "
            )
        except MaplesError:
            # Options that clash only where nothing is built do no harm.
            if name in wanted:
                raise
            continue
        requests[name] = Request(
            definitions.spec(name, options.get("covariates"), f"{at}.covariates"), windows
        )
    return requests, [name for name in defined if name in wanted]
