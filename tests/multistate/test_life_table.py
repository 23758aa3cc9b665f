"""Rates → life tables, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from maples.multistate.life_table import fertility_by_age, life_tables
from maples.multistate.rates import CohortRates, Schedule
from maples.multistate.states import BIRTH_TRANSITIONS, LATER_BIRTHS

AGES = np.arange(15, 60)
EVERY_BIRTH = (*BIRTH_TRANSITIONS, LATER_BIRTHS)


def cohort_under(cpa=False, **rates):
    """Constant rates from 15."""
    schedules = {name: Schedule(AGES, np.full(len(AGES), rate), cpa) for name, rate in rates.items()}
    return CohortRates("women", "all", schedules)


def table_of(cohort):
    return life_tables([cohort]).set_index("age")


def table_at_40(cpa=False, **rates):
    return table_of(cohort_under(cpa, **rates)).loc[40]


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
    assert row["progression_2_3"] == pytest.approx(expected[2] / expected[1], abs=1e-4)
    assert np.isnan(row["mean_children_all"])


@pytest.mark.parametrize("twins", [0, 0.2])
def test_births_of_all_orders_are_a_renewal_process(twins):
    cohort = replace(cohort_under(**dict.fromkeys(EVERY_BIRTH, 0.3)), twins=twins, all_orders=True)
    deliveries = sum(stats.gamma.cdf(25 - 0.75 * before, before + 1, scale=1 / 0.3) for before in range(34))
    assert table_of(cohort).loc[40, "mean_children_all"] == pytest.approx(deliveries * (1 + twins), abs=1e-3)


def test_twins_skip_a_parity():
    rates = dict.fromkeys(EVERY_BIRTH, 0.0) | {"TR11": 2.0, "TR13": 2.0}
    cohort = replace(cohort_under(**rates), twins=0.1, all_orders=True)
    row = table_of(cohort).loc[40]
    assert row["mean_children_all"] == pytest.approx(1.1 + 0.1 * 1.1)
    assert list(row[["birth1", "birth2", "birth3", "birth4"]]) == pytest.approx([1, 0.1, 0.1, 0.01])


def test_nothing_happens_before_the_earliest_age_and_no_rate_is_lost():
    married = table_of(replace(cohort_under(True, TR1=0.1), earliest_age=15))["married"]
    assert married[15] == 0
    assert married[40] == pytest.approx(1 - np.exp(-0.1 * 25.5))


@pytest.mark.parametrize(("cpa", "last"), [(False, 60), (True, 59)])
def test_the_table_ends_at_the_last_birthday_that_a_rate_leads_to(cpa, last):
    assert table_of(cohort_under(cpa, TR1=0.1)).index[-1] == last


def test_the_band_of_a_constant_rate_is_that_of_its_limits():
    errors = 0.1 * stats.norm.ppf((np.arange(1000) + 0.5) / 1000)[:, None] * np.ones(len(AGES))
    cohort = cohort_under(TR1=0.05, TR11=0.05)
    cohort = cohort.with_schedules({"TR1": replace(cohort.schedules["TR1"], errors=errors)})
    row = table_of(cohort).loc[40]
    limits = 1 - np.exp(-25 * 0.05 * np.exp([-0.196, 0.196]))
    assert list(row[["married_lower", "married_upper"]]) == pytest.approx(limits, abs=1e-3)
    assert row[["birth1_lower", "birth1_upper"]].isna().all()


@given(st.lists(st.floats(0, 8), min_size=5, max_size=5), st.floats(0, 0.5), st.booleans())
def test_under_any_rates_shares_are_ordered_and_fertility_rates_add_up(rates, twins, cpa):
    cohort = cohort_under(cpa, **dict(zip(EVERY_BIRTH, rates, strict=True)))
    cohort = replace(cohort, earliest_age=15, twins=twins, all_orders=True)
    table = table_of(cohort)
    shares = table[["birth1", "birth2", "birth3", "birth4"]].to_numpy()
    assert ((shares >= 0) & (shares <= 1)).all()
    assert (np.diff(shares, axis=0) >= -1e-9).all()
    assert (np.diff(shares, axis=1) <= 1e-9).all()
    by_50 = fertility_by_age(cohort, cpa=False).loc[:49].sum()
    assert by_50 == pytest.approx(table.loc[50, "mean_children_all"], abs=1e-6)
