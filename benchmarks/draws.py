"""Do the draws of a profile have the spread of its band, and does that band cover, in surveys of adults?

There the rate of first births is zero for decades of ages, which strains the spline and its covariance.
"""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from scipy import sparse

from benchmarks.measure import finish, target
from maples import fit_profile, read_survey, synthetic_survey
from maples.analyses.profiles.fit import fit_counts
from maples.analyses.profiles.result import Profile
from maples.episodes.counts import Coding, Counts, Factor
from maples.episodes.definitions import DEFAULT_TRANSITIONS
from maples.options import SEXES, Options
from maples.resources import ROOT
from maples.survey.design import Design
from tests.analyses.life_tables.default_run import REAL_SURVEYS

AGES = np.arange(15, 81)
HAZARD = 0.13 * np.exp(-(((AGES - 29) / 7) ** 2)) * (AGES < 46)
RISKS = {"low": 1.2, "high": 0.8}
_PSUS = 200
_DRAWS = 4000


def adult_counts(women: int, seed: int, unknown: float = 0) -> Counts:
    """First births in five years, drawn as Poisson counts by PSU. Two levels have `RISKS` at each age.

    A share `unknown` of the exposure has no level.
    """
    shares = dict.fromkeys(RISKS, (1 - unknown) / 2) | ({"unknown": unknown} if unknown else {})
    matrix = pd.DataFrame([(age, level) for age in AGES for level in shares], columns=["age", "EDU"])
    at_age = matrix["age"] - AGES[0]
    childless = np.exp(HAZARD / 2 - HAZARD.cumsum())[at_age]
    exposure = np.tile(5 * women / len(AGES) * matrix["EDU"].map(shares) * childless / _PSUS, (_PSUS, 1))
    rate = HAZARD[at_age] * matrix["EDU"].map(RISKS).fillna(1).to_numpy()
    events = np.random.default_rng(seed).poisson(exposure * rate).astype(float)
    return Counts(
        {"transition": "TR11", "label": "first birth", "sex": "women", "wl": 5, "cpa": True, "until": None}
        | {"synthetic": True, "collected": True, "left_out": 0, "notes": [], "survey_notes": []}
        | {"survey_sha256": None},  # type: ignore[arg-type]
        (Factor("EDU", "Education", (Coding(1, {level: level for level in RISKS}),)),),
        matrix.assign(events=events.sum(axis=0), exposure=exposure.sum(axis=0), cases=events.sum(axis=0)),
        Design(np.zeros(_PSUS, dtype=np.int64)),
        sparse.csr_array(events),
        sparse.csr_array(exposure),
    )


def spread_error(profile: Profile, count: int = _DRAWS) -> float:
    """The most by which the middle 95% of draws is wider or narrower than the band, as a share of it.

    It is over the baseline, each level and the first combination, at every age where the band is bounded.
    From the first to the last event, the baseline is also held against the band of profile.csv.
    """
    curves = profile.curves
    assert curves
    asked = [{}, *({name: level} for name, own in curves.covariates.items() for level in own.levels)]
    asked.append({name: next(iter(groups)) for name, groups in curves.together.groups.items()})
    ratios = []
    for levels in asked:
        _, lower, upper = curves.band(levels)
        low, high = np.quantile(curves.draws(levels, count), [0.025, 0.975], axis=0)
        with np.errstate(all="ignore"):  # rates can be too small for a float
            drawn = np.where(lower > 1e-300, np.log(high / low), np.nan)
            ratios.append(drawn / np.log(upper / lower))
            if not levels:
                rows = profile.table.query("covariate == 'baseline'")
                eventful = rows.loc[rows["events"] > 0, "age"]
                inside = rows["age"].between(eventful.min(), eventful.max()).to_numpy()
                ratios.append((drawn / np.log(rows["upper"] / rows["lower"]).to_numpy())[inside])
    return float(np.nanmax(np.abs(np.concatenate([[1], *ratios]) - 1)))


def band_against_truth(profile: Profile) -> tuple[float, float]:
    """The share of ages 20–38 at which the baseline's band covers, and its median width there as a multiple
    of that of the raw rate."""
    rows = profile.table.query("covariate == 'baseline' and 20 <= age <= 38")
    truth = HAZARD[rows["age"] - AGES[0]]
    covered = (rows["lower"] <= truth) & (truth <= rows["upper"])
    return float(covered.mean()), float(((rows["upper"] - rows["lower"]) / (3.92 * rows["raw_se"])).median())


def shipped_profiles() -> Iterator[Profile]:
    config = yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8"))
    for country in config["countries"].values():
        survey = read_survey(synthetic_survey(*country["synthetic"].values()))
        for name in DEFAULT_TRANSITIONS:
            options = config["defaults"] | country["transitions"].get(name, {})
            yield from (fit_profile(survey, name, sex, **options) for sex in SEXES)


def real_profiles(folder: Path) -> Iterator[Profile]:
    for reader in REAL_SURVEYS.values():
        survey = reader(folder / "surveys")
        for name in DEFAULT_TRANSITIONS:
            yield from (fit_profile(survey, name, sex, wl=wl) for sex in SEXES for wl in (5, 20))


def _check(what: str, profiles: Iterator[Profile]) -> None:
    errors = [spread_error(profile) for profile in profiles if profile.curves]
    target(f"{what}, {len(errors)} profiles: largest error of the draws' spread", max(errors), high=0.1)


if __name__ == "__main__":
    _check("The shipped set", shipped_profiles())
    if data := os.environ.get("MAPLES_TEST_DATA"):
        _check("Real surveys", real_profiles(Path(data)))
    for size in (5_000, 20_000, 100_000, 1_000_000):
        fitted = [fit_counts([adult_counts(size, seed)], Options()) for seed in range(40)]
        _check(f"{size:,} adult women", iter(fitted))
        covers, widths = np.transpose([band_against_truth(profile) for profile in fitted])
        target("  the band covers", covers.mean(), 0.9, 0.99)
        target("  its greatest width against that of the raw rates", widths.max(), high=1)
    finish()
