"""projection_rates.csv"""

import numpy as np
import pandas as pd
import pytest

from maples import read_survey, synthetic_survey
from maples.analyses.official.result import estimated_baselines
from maples.analyses.projection.declaration import ANALYSIS
from maples.analyses.projection.rates import projection_rates
from maples.analyses.projection.table import projection_table
from maples.episodes.define import extend
from maples.output import write_csv
from tests.analyses.official.fitted import fit_women, french_survey


def table_of(profiles, tables, change=lambda baselines: baselines):
    baselines = change(estimated_baselines(profiles, tables))
    return projection_table(projection_rates(profiles, baselines, tables), True)


@pytest.mark.parametrize("model", ["separate", "smooth"])
def test_it_has_each_combination_once_without_flattened_tails(model):
    table = table_of(*fit_women(french_survey(), ["TR11"], model=model))
    (whole,), _ = fit_women(french_survey(), ["TR11"], model=model, lft=False, rgt=False)
    keys = [name for name in ("age", "EDU", "MAR", "LIV") if name in whole.combinations]
    fitted = table[table["source"] == "fitted"].set_index(keys)
    expected = whole.combinations.set_index(keys)[["rate", "lower", "upper"]]
    assert len(fitted) == len(expected)
    np.testing.assert_allclose(fitted.loc[expected.index, expected.columns], expected, rtol=1e-6)
    assert table["CHI"].isna().all() and not table["calibrated"].any()
    assert set(table.loc[table["source"] == "raw", "age"]) == {14}


def test_a_calibrated_baseline_keeps_relative_risks_and_marks_new_ages():
    (profile,), tables = fit_women(french_survey(), ["TR1"], ["EDU"])
    official = pd.Series(0.05, range(20, 66))
    table = table_of([profile], tables, lambda old: {key: old[key].with_rates(official) for key in old})
    by_age = table.set_index(["age", "EDU"])
    risk = profile.rate(30, EDU="tertiary") / profile.rate(30)
    assert by_age.loc[(30, "tertiary"), "rate"] == pytest.approx(0.05 * risk)
    assert set(table.loc[table["calibrated"], "age"]) == set(official.index)
    beyond = table[table["age"] > 60]
    assert set(beyond["source"]) == {"official"} and set(beyond["rate"]) == {0.05}
    assert set(beyond["EDU"]) == set(table["EDU"])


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


def test_the_run_tells_of_rates_that_cannot_be_true(tmp_path):
    table, path = table_of(*fit_women(french_survey(), ["TR1"], [])), tmp_path / "x" / "projection_rates.csv"
    path.parent.mkdir()
    write_csv(table, path)
    assert not ANALYSIS.closing_words(tmp_path, [path])
    write_csv(table.assign(rate=table["age"].map({17: 13.7, 18: 2.5, 19: 1.9})), path)
    (warning,) = ANALYSIS.closing_words(tmp_path, [path])
    assert "in 2 of its rows, up to 13.7 (TR1, women, age 17)" in warning
