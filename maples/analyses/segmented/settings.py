"""The settings of the birth-interval model. No numerical library is imported, so checking them is quick."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from maples.episodes.definitions import BUILT_IN, Covariate, Definitions
from maples.errors import MaplesError, suggest
from maples.schema import checked_settings, place

STRATA = {"first_birth": "First birth", "second_birth": "Second birth"}
CLOCKS = {"first_birth": "Years since the union", "second_birth": "Years since the first birth"}
TIMES = ("time", "log_time")
DERIVED = ("cohort", "age_at_union", "year")
"""Covariates that come from the dates."""


@dataclass(frozen=True)
class IntervalTerm:
    covariate: str
    time: str | None = None
    by_cohort: bool = False

    def __str__(self) -> str:
        return ":".join(filter(None, (self.covariate, self.time, "cohort" if self.by_cohort else None)))


class WrittenIntervalSettings(TypedDict):
    cohorts: list[int] | None
    joinpoints: dict[str, int | str]
    terms: dict[str, list[str]]
    link: str
    weighted: bool


@dataclass(frozen=True)
class IntervalSettings:
    cohorts: tuple[int, ...] | None
    joinpoints: Mapping[str, int | str]
    terms: Mapping[str, tuple[IntervalTerm, ...]]
    link: str
    weighted: bool
    covariates: Mapping[str, Covariate]
    """The fixed covariates that the terms name."""

    def as_written(self) -> WrittenIntervalSettings:
        """As in config.yaml, with the defaults filled in."""
        return {
            "cohorts": None if self.cohorts is None else list(self.cohorts),
            "joinpoints": dict(self.joinpoints),
            "terms": {stratum: [str(term) for term in terms] for stratum, terms in self.terms.items()},
            "link": self.link,
            "weighted": self.weighted,
        }


def read_settings(
    settings: Mapping[str, Any] | None, where: str = "", definitions: Definitions = BUILT_IN
) -> IntervalSettings:
    given = checked_settings(settings, "segmented", where)
    defaults = checked_settings(None, "segmented")

    cohorts = given["cohorts"]
    if cohorts and cohorts != sorted(cohorts):
        raise MaplesError(f"{place(where, ['cohorts'])}: the years must rise. Write {sorted(cohorts)}.")

    counts = given["joinpoints"]
    counts = defaults["joinpoints"] | counts if isinstance(counts, dict) else dict.fromkeys(STRATA, counts)

    defined = {
        name: Covariate.from_spec(name, entry) for name, entry in definitions.tables["covariates"].items()
    }
    terms = {
        stratum: tuple(
            dict.fromkeys(
                _read_term(text, defined, place(where, ["terms", stratum]))
                for text in given["terms"].get(stratum, ())
            )
        )
        for stratum in STRATA
    }
    named = {term.covariate for listed in terms.values() for term in listed} - set(DERIVED)
    return IntervalSettings(
        cohorts=None if cohorts is None else tuple(map(int, cohorts)),
        joinpoints={stratum: count if count == "auto" else int(count) for stratum, count in counts.items()},
        terms=terms,
        link=given["link"],
        weighted=given["weighted"],
        covariates={name: covariate for name, covariate in defined.items() if name in named},
    )


def _read_term(text: str, defined: Mapping[str, Covariate], where: str) -> IntervalTerm:
    """The parts of a product may come in any order and letter case."""

    def refuse(reason: str) -> MaplesError:
        return MaplesError(f"{where}: the term '{text}' is not known: {reason}")

    valid = [*(name for name, covariate in defined.items() if covariate.column), *DERIVED, *TIMES]
    spelling = {name.casefold(): name for name in (*defined, *valid)}
    parts = []
    for part in map(str.strip, text.split(":")):
        name = spelling.get(part.casefold())
        if name is None:
            raise refuse(f"there is no covariate '{part}'. {suggest(part, valid)}")
        if name not in valid:
            raise refuse(f"{name} changes over time, and this model takes fixed covariates. Remove it.")
        parts.append(name)

    times = [part for part in parts if part in TIMES]
    covariates = [part for part in parts if part not in (*TIMES, "cohort")]
    if len(set(parts)) < len(parts) or len(times) > 1 or len(covariates) > 1 or parts == times:
        raise refuse(
            "write one covariate, alone or as EDU:time, EDU:log_time, EDU:cohort or EDU:time:cohort."
        )
    time = times[0] if times else None
    return (
        IntervalTerm(covariates[0], time, "cohort" in parts) if covariates else IntervalTerm("cohort", time)
    )
