"""The published profiles, as far as they can be set beside ours."""

from dataclasses import dataclass
from functools import cache

import pandas as pd

from maples.errors import MaplesError, suggest
from maples.resources import PUBLISHED

NAMES = {"france": "France", "italy": "Italy", "netherlands": "the Netherlands"}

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
def _table(name: str) -> pd.DataFrame:
    return pd.read_csv(PUBLISHED / f"{name}.csv", index_col=["country", "transition", "sex"]).sort_index()


def _has_thin_level(run: Run, covariate: str, levels: list[str]) -> bool:
    events = _table("events").loc[[run]]
    events = events[events["covariate"] == covariate].set_index("level")[["int1", "int2", "int3"]]
    least = min(events[events.index.isin(_MERGED.get(level, [level]))].sum().min() for level in levels)
    # Published events are rounded, so half an event short may have been enough.
    return bool(least + 0.5 < _table("runs").loc[run, "nmin"] / 3)


def published_profile(country: str, transition: str, sex: str) -> Published | None:
    """What was published for `france`, `italy` or `netherlands`; None if this profile was not."""
    if country not in NAMES:
        raise MaplesError(f"No profiles were published for '{country}'. {suggest(country, NAMES)}")
    run = (country, transition, sex)
    if run not in _table("profiles").index:
        return None
    values: dict[tuple[str, str], dict[int, float]] = {}
    rows = _table("profiles").loc[[run], ["covariate", "level", "age", "value"]]
    for covariate, level, age, value in rows.to_numpy().tolist():
        values.setdefault((covariate, level), {})[age] = value
    withheld = {}
    for covariate in sorted({name for name, _ in values} - {"baseline"}):
        if (country, covariate) in _MISCODED:
            withheld[covariate] = "they count people in a first union as having no partner"
        elif _has_thin_level(run, covariate, [level for name, level in values if name == covariate]):
            withheld[covariate] = "they rest on a level with too few events, which should have been merged"
    shown = {key: by_age for key, by_age in values.items() if key[0] not in withheld}
    return Published(int(_table("runs").loc[run, "wl"]), shown, withheld)
