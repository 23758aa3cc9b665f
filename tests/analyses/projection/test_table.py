"""projection_rates.csv"""

import numpy as np
import pandas as pd
import pytest

from maples import read_survey, synthetic_survey
from maples.analyses.official.result import estimated_baselines
from maples.analyses.projection.check import incredible_rates
from maples.analyses.projection.rates import projection_rates
from maples.analyses.projection.table import projection_parts
from maples.episodes.define import extend
from tests.analyses.official.fitted import fit_women, french_survey


def table_of(profiles, tables, change=lambda baselines: baselines):
    baselines = change(estimated_baselines(profiles, tables))
    return pd.concat(projection_parts(projection_rates(profiles, baselines, tables), True), ignore_index=True)


@pytest.mark.parametrize(
    ("model", "source"), [("separate", "smooth"), ("smooth", "smooth"), ("joint", "joint")]
)
def test_it_has_each_combination_once_without_flattened_tails(model, source):
    table = table_of(*fit_women(french_survey(), ["TR11"], nmin=3, model=model, lft=True, rgt=True))
    (whole,), _ = fit_women(french_survey(), ["TR11"], nmin=3, model=source, lft=False, rgt=False)
    keys = [name for name in ("age", "EDU", "MAR", "LIV") if name in whole.combinations]
    fitted = table[table["source"] == "fitted"].set_index(keys)
    expected = whole.combinations.set_index(keys)
    assert len(fitted) == len(expected)
    # The table's bands are those of draws, which differ from the profile's outside the ages with events.
    for columns, ages in ((["rate"], "age >= 15"), (["lower", "upper"], "20 <= age <= 40")):
        rows = expected.query(ages)[columns]
        np.testing.assert_allclose(fitted.loc[rows.index, columns], rows, rtol=1e-6)
    assert table["CHI"].isna().all() and not table["calibrated"].any()
    assert set(table.loc[table["source"] == "raw", "age"]) == {14}
    assert not (table["lower"] >= table["upper"]).any()


def test_a_start_too_steep_for_the_spline_follows_the_data():
    """Nobody marries before 18, and the tertiary educated not before 19."""
    rng, women = np.random.default_rng(3), 20_000
    graduate = np.arange(women) % 2
    born = rng.integers(12 * 1950, 12 * 1995, women)
    wedding = born + np.floor(12 * (18 + graduate + rng.exponential(1 / 0.15, women)))
    data = {"id": np.arange(women), "sex": 2, "edu": 2 + 2 * graduate, "yint": 2010, "mint": 6}
    for name, month in {"birth": born, "marr": np.where(wedding < 12 * 2010 + 5, wedding, np.nan)}.items():
        data |= {f"y{name}": month // 12, f"m{name}": month % 12 + 1}
    table = table_of(*fit_women(read_survey(pd.DataFrame(data)), ["TR1"], ["EDU"], cpa=False))

    rate = table.pivot(index="age", columns="EDU", values="rate")[["lower_secondary", "tertiary"]]
    np.testing.assert_allclose(rate.loc[16:19], [[0, 0], [0, 0], [0.15, 0], [0.15, 0.15]], atol=0.02)
    assert set(table.loc[table["source"] == "life_table", "age"]) == set(range(15, 20))
    assert table.loc[table["age"] < 20, ["lower", "upper"]].isna().all(axis=None)


def test_a_calibrated_baseline_keeps_relative_risks_and_marks_new_ages():
    (profile,), tables = fit_women(french_survey(), ["TR1"], ["EDU"], model="smooth")
    official = pd.Series(0.05, range(20, 66))
    table = table_of([profile], tables, lambda old: {key: old[key].with_rates(official) for key in old})
    by_age = table.set_index(["age", "EDU"])
    risk = profile.rate(30, EDU="tertiary") / profile.rate(30)
    assert by_age.loc[(30, "tertiary"), "rate"] == pytest.approx(0.05 * risk)
    assert set(table.loc[table["calibrated"], "age"]) == set(official.index)
    beyond = table[table["age"] > 60]
    assert set(beyond["source"]) == {"official"} and set(beyond["rate"]) == {0.05}
    assert set(beyond["EDU"]) == set(table["EDU"])


def test_an_official_rate_of_zero_has_no_band():
    official = pd.Series({30: 0.0, 31: 0.05})
    fitted = fit_women(french_survey(), ["TR1"], [])
    table = table_of(*fitted, lambda old: {key: old[key].with_rates(official) for key in old}).set_index(
        "age"
    )
    assert table.loc[30, ["lower", "upper"]].isna().all()
    assert table.loc[31, "lower"] < 0.05 < table.loc[31, "upper"]


def test_a_covariate_of_the_user_may_bear_the_name_of_a_column():
    data = synthetic_survey("france", 4000)
    survey = read_survey(data.assign(origin=np.where(data["id"] % 2, "=a", "b/c")), extra_columns=["origin"])
    definitions = extend({"covariates": {"source": {"column": "origin"}}})
    table = table_of(*fit_women(survey, ["TR11"], ["source", "PERIOD"], definitions))
    assert set(table["source_level"]) == {"=a", "b/c"}
    assert table.loc[table["source"] == "raw", "PERIOD"].isna().all()


def test_a_profile_too_thin_to_fit_has_its_raw_rates():
    (profile,), tables = fit_women(french_survey(), ["TR3"], nmin=10_000)
    table = table_of([profile], tables).set_index("age").loc[profile.table["age"]]
    np.testing.assert_allclose(table["rate"], profile.table["raw_rate"].fillna(0))
    assert set(table["source"]) == {"raw"}


def test_rates_that_cannot_be_true_are_a_note():
    table = table_of(*fit_women(french_survey(), ["TR1"], []))
    assert not incredible_rates(table)
    (note,) = incredible_rates(table.assign(rate=table["age"].map({17: 13.7, 18: 2.5, 19: 1.9})))
    assert "in 2 of the rows, up to 13.7 (first marriages, women, age 17)" in note
