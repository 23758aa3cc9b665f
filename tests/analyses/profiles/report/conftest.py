import pandas as pd
import pytest

from maples import fit_profile, read_survey, synthetic_survey
from maples.analyses.profiles.report.describe import describe
from tests.report.reading import LEVELS, chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def profiles():
    """By country, transition and sex. `real` has only women; `wives` only those who ever married."""
    people = synthetic_survey("italy", 5000)
    women = people[people["sex"] == 2].drop(columns="synthetic")
    women = women.assign(region=pd.Series(LEVELS).iloc[women["id"] % 3].to_numpy())
    define = {"covariates": {"REGION": {"column": "region"}}}
    italy, wives = read_survey(people), read_survey(women[women["ymarr"].notna()], sample="ever_married")
    by_group = {"define": define, "covariates": ["REGION", "COHORT"], "model": "smooth", "until": 2000}
    fitted = {
        ("real", "TR11", "women"): fit_profile(women, "TR11", "women", wl=20, **by_group),
        ("real", "TR11", "men"): fit_profile(women, "TR11", "men", wl=20),
        ("real", "TR9", "women"): fit_profile(women, "TR9", "women", wl=20),
        ("wives", "TR1", "women"): fit_profile(wives, "TR1", "women", wl=20),
        ("italy", "TR5", "women"): fit_profile(italy, "TR5", "women", wl=20, nmin=500),
    }
    for sex in ("men", "women"):
        options = {"wl": 20, "model": "joint", "rgt": False, "extrapolate_to": 99}
        fitted["italy", "TR11", sex] = fit_profile(italy, "TR11", sex, **options)
    return fitted


@pytest.fixture(scope="session")
def views(profiles):
    return {
        key: describe(profile, "italy" if key[0] == "italy" else None) for key, profile in profiles.items()
    }
