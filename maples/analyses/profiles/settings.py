"""Which profiles a country asks for, and with which options."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from maples.analyses.profiles.options import combine, tidy_options
from maples.analysis import CountryEntry
from maples.episodes.definitions import DEFAULT_TRANSITIONS, Definitions, Transition, TransitionSpec
from maples.errors import MaplesError, suggest
from maples.names import check_distinct
from maples.options import AGE, Options, chosen_sexes
from maples.schema import load_schema, validate

KEYS = tuple(load_schema("profiles")["properties"])


@dataclass(frozen=True)
class Request:
    """One transition of one country."""

    spec: TransitionSpec
    """Its definition: see `Definitions.spec`."""
    windows: list[Options]
    sexes: list[str]

    @cached_property
    def transition(self) -> Transition:
        return Transition.from_spec(self.spec)

    def options(self, wl: int) -> Options:
        return replace(self.windows[0], wl=wl)


@dataclass(frozen=True)
class ProfileSettings:
    country: str
    requests: Mapping[str, Request]
    """Every transition that is defined, whether selected or not: any can be asked for by its path."""
    selected: list[str]
    compare_with: str | None
    """The country whose published profiles are drawn beside these."""
    by_key_alone: bool
    """Whether only the country's key suggests them. They are then drawn for the published survey alone."""

    def request(self, transition: str) -> Request:
        if transition not in self.requests:
            raise MaplesError(
                f"{self.country} has no transition '{transition}'. {suggest(transition, self.requests)}"
            )
        return self.requests[transition]

    @property
    def by_age(self) -> list[str]:
        """Those selected that life tables, projections and official comparisons can use."""
        return [name for name in self.selected if self.requests[name].transition.clock == AGE]

    @property
    def windows(self) -> list[tuple[str, int]]:
        """Each selected transition with each of its values of `wl`."""
        return [(name, options.wl) for name in self.selected for options in self.requests[name].windows]

    @property
    def profiles(self) -> list[tuple[str, int, str]]:
        """Each of those with each of its sexes."""
        return [(name, wl, sex) for name, wl in self.windows for sex in self.requests[name].sexes]

    def files(self, *names: str) -> list[str]:
        """These files of every profile, from `results/`."""
        folders = [f"{{country}}/{name}/wl{wl}/{sex}" for name, wl, sex in self.profiles]
        return [f"{folder}/{name}" for folder in folders for name in names]


def read_settings(country: CountryEntry) -> ProfileSettings:
    defaults = tidy_options(country.defaults)
    validate(defaults, "options", "defaults")
    entry = tidy_options({key: value for key, value in country.written.items() if key in KEYS})
    validate(entry, "profiles", country.where)
    requests, selected = _requests(entry, defaults, country.definitions, country.sexes, country.where)

    published = country.written.get("synthetic", {}).get("rates", country.key.lower())
    has_published = published in load_schema("profiles")["properties"]["compare_with"]["enum"]
    compare_with = entry.get("compare_with", published if has_published else None)
    by_key_alone = "compare_with" not in entry and "synthetic" not in country.written
    return ProfileSettings(country.key, requests, selected, compare_with or None, by_key_alone)


def _requests(
    entry: Mapping[str, Any],
    defaults: Mapping[str, Any],
    definitions: Definitions,
    sexes: Sequence[str],
    where: str,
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
        users = (name for name in defined if not definitions.is_built_in("transitions", name))
        wanted = {*DEFAULT_TRANSITIONS, *own, *users}

    requests = {}
    for name in defined:
        at, options = f"{where}.transitions.{name}", own.get(name, {})
        spec = definitions.spec(name, options.get("covariates"), f"{at}.covariates", options.get("clock"))
        layers = {"in defaults": defaults, f"in {where}": entry, f"in {at}": options}
        try:
            windows = combine(layers, f"{where}, {name}: ", spec["clock"])
        except MaplesError:
            # Options that clash only where nothing is built do no harm.
            if name in wanted:
                raise
            continue
        own_sexes = [sex for sex in chosen_sexes(options.get("sexes")) if sex in sexes]
        if not own_sexes:
            raise MaplesError(
                f"{at}.sexes: the country's `sexes` has only {sexes[0]}. Change one of the two."
            )
        requests[name] = Request(spec, windows, own_sexes)
    selected = [name for name in defined if name in wanted]
    in_use = {covariate for name in selected for covariate in requests[name].spec["covariates"]}
    return {name: _own_groups(request, in_use) for name, request in requests.items()}, selected


def _own_groups(request: Request, in_use: Collection[str]) -> Request:
    """Without the `groups` of other transitions' covariates, so that an edit to those reruns nothing here."""
    given = request.windows[0].groups or {}
    own = {name: given[name] for name in given if name in request.spec["covariates"] or name not in in_use}
    return replace(request, windows=[replace(options, groups=own or None) for options in request.windows])
