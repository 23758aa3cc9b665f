"""Life tables against closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from maples.analyses.life_tables.shares import life_tables


def table_at_40(cpa=False, **rates):
    """Under constant rates from 15."""
    about = {"sex": "women", "education": "all", "age": range(15, 60), "cpa": cpa}
    rows = pd.concat(
        pd.DataFrame({**about, "transition": name, "rate": rate}) for name, rate in rates.items()
    )
    return life_tables(rows).set_index("age").loc[40]


def two_stages(first, second, years):
    return 1 - (second * np.exp(-first * years) - first * np.exp(-second * years)) / (second - first)


@pytest.mark.parametrize(("cpa", "years"), [(False, 25), (True, 25.5)])
def test_one_constant_rate(cpa, years):
    row = table_at_40(cpa, TR1=0.1)
    assert row["married"] == pytest.approx(1 - np.exp(-0.1 * years))
    assert row["mean_age_married"] == pytest.approx(
        40 - years + stats.truncexpon.mean(0.1 * years, scale=10), abs=1e-3
    )
    assert row[["divorced", "union", "birth1", "mean_children"]].isna().all()


def test_competing_and_consecutive_events():
    row = table_at_40(TR1=0.1, TR2=0.02, TR3=0.01, TR6=0.05, TR7=0.15, TR8=0.1)
    left = 1 - np.exp(-0.2 * 25)
    assert row["divorced"] == pytest.approx(2 / 3 * two_stages(0.1, 0.03, 25), abs=1e-5)
    assert row["left_home"] == pytest.approx(left)
    assert row["union"] == pytest.approx(left / 4 + 3 / 4 * two_stages(0.2, 0.1, 25), abs=1e-5)


def test_births_nine_months_apart():
    row = table_at_40(**{f"TR{number}": 0.15 for number in range(11, 15)})
    expected = [stats.gamma.cdf(25 - 0.75 * earlier, earlier + 1, scale=1 / 0.15) for earlier in range(4)]
    assert list(row[["birth1", "birth2", "birth3", "birth4"]]) == pytest.approx(expected, abs=1e-5)
    assert row["mean_children"] == pytest.approx(sum(expected), abs=1e-4)
