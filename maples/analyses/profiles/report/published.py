"""The published profiles, as far as they can be set beside ours."""

import csv
from dataclasses import dataclass
from functools import cache

from maples.analyses.profiles.record import FitRecord
from maples.errors import MaplesError, suggest
from maples.resources import PUBLISHED

NAMES = {"france": "France", "italy": "Italy", "netherlands": "the Netherlands"}
_SURVEY_YEARS = {"france": 2005, "italy": 2003, "netherlands": 2003}

# There the original program counted people in a first union as having no partner.
_MISCODED = {("france", "LIV"), ("netherlands", "LIV")}
# Events are published for the unmerged levels only.
_MERGED = {
    "up_to_lower_secondary": ["primary", "lower_secondary"],
    "upper_secondary_plus": ["upper_secondary", "tertiary"],
    "ever_married": ["first_marriage", "second_marriage", "divorced_or_widowed"],
    "two_plus": ["two_children", "three_plus"],
    "one_plus": ["one_plus", "one_child", "two_children", "three_plus"],
}

Run = tuple[str, str, str]


@dataclass(frozen=True)
class Published:
    wl: int
    values: dict[tuple[str, str], dict[int, float]]
    """By covariate and level, then age: rates for the baseline, else relative risks."""
    withheld: dict[str, str]
    """The covariates that were published but are not in `values`, and why."""


@cache
def _table(name: str) -> dict[Run, list[dict[str, str]]]:
    """The rows of each run. They are looked up for every plot, and pandas takes long over so few."""
    rows: dict[Run, list[dict[str, str]]] = {}
    with (PUBLISHED / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rows.setdefault((row["country"], row["transition"], row["sex"]), []).append(row)
    return rows


def _has_thin_level(run: Run, covariate: str, levels: list[str]) -> bool:
    rows = [row for row in _table("events")[run] if row["covariate"] == covariate]
    least = min(
        sum(float(row[interval]) for row in rows if row["level"] in _MERGED.get(level, [level]))
        for level in levels
        for interval in ("int1", "int2", "int3")
    )
    # Published events are rounded, so half an event short may have been enough.
    return least + 0.5 < float(_table("runs")[run][0]["nmin"]) / 3


def to_compare_with(fit: FitRecord, country: str | None, by_key_alone: bool) -> str | None:
    """`country`, unless only the config's key suggests it and the survey is of another year than its."""
    if not (country and by_key_alone):
        return country
    first, last = fit.get("interview_years") or (0, 0)
    return country if first <= _SURVEY_YEARS[country] <= last <= first + 1 else None


def published_profile(country: str, transition: str, sex: str) -> Published | None:
    """What was published for `france`, `italy` or `netherlands`; None if this profile was not."""
    if country not in NAMES:
        raise MaplesError(f"No profiles were published for '{country}'. {suggest(country, NAMES)}")
    run = (country, transition, sex)
    if run not in _table("profiles"):
        return None
    values: dict[tuple[str, str], dict[int, float]] = {}
    for row in _table("profiles")[run]:
        values.setdefault((row["covariate"], row["level"]), {})[int(row["age"])] = float(row["value"])
    withheld = {}
    for covariate in sorted({name for name, _ in values} - {"baseline"}):
        if (country, covariate) in _MISCODED:
            withheld[covariate] = "they count people in a first union as having no partner"
        elif _has_thin_level(run, covariate, [level for name, level in values if name == covariate]):
            withheld[covariate] = "they rest on a level with too few events, which should have been merged"
    shown = {key: by_age for key, by_age in values.items() if key[0] not in withheld}
    return Published(int(_table("runs")[run][0]["wl"]), shown, withheld)
