from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.lives import plain_lives
from maples import MaplesError, fit_family_model, read_survey, synthetic_survey
from maples.analyses.family import states
from maples.analyses.family.cohort import simulate_cohort
from maples.analyses.family.rates import FamilyRates
from maples.analyses.family.settings import read_settings
from maples.analyses.family.specification import multipliers
from maples.analysis import CountryEntry
from maples.episodes.definitions import BUILT_IN
from tests.analyses.family.helpers import only_cohorts, survey_of
from tests.surveys import people

# The published hazard of conceiving a fourth child in Italy (Winkler-Dworak and others 2021).
INTERCEPT, NOT_IN_UNION = -3.949, -0.719
AGE = {0: 1.618, 25: 0.753, 30: 0, 35: -0.557, 40: -1.875, 45: -4.044}
COHORT = {1940: 0.344, 1950: 0, 1960: 0.154, 1970: -0.243}
SINCE = {0: 0, 1: 0.218, 2: 0.505, 3: 0.407, 5: 0.353, 8: 0.211, 10: -0.446, 15: -0.773}


def lives(rates, women=20_000, **scenario):
    return next(simulate_cohort(rates, 1960, women, 1, multipliers(scenario)))


def test_the_fit_to_the_nsfg(nsfg):
    model = fit_family_model(nsfg)
    assert [about["status"] for about in model.fit["hazards"].values()] == ["ok"] * 14
    cells = model.simulate(50_000, draws=0).query("observed_women >= 300 and observed_share >= 0.5")
    gap = 100 * (cells["simulated"] - cells["observed"]).abs()
    assert cells["indicator"].nunique() == 7
    assert gap.mean() <= 1.5
    assert gap.max() <= 5
    for cohort in model.rates.cohorts:
        births = next(simulate_cohort(model.rates, cohort, 10_000, 1)).births
        assert ((births >= 45) & (births < 50)).sum() / 10_000 < 0.04


def late_steps(model):
    """The ratios of first conceptions at 40–44 to those at 35–39, and at 45–49 to those at 40–44."""
    return np.exp(np.diff(model.rates.logs["age"][0, 0, -3:]))


@pytest.mark.parametrize("women", [2000, 8])
def test_ages_that_nobody_reached_follow_natural_fertility(france, women):
    model = fit_family_model(survey_of(only_cohorts(france.rates, [1960]), women, year=1999))
    # Of five years' conceptions, those of the last nine months are born in the next age group.
    at_35, at_40, at_45 = 0.85 * 0.322 + 0.15 * 0.167, 0.85 * 0.167 + 0.15 * 0.024, 0.024
    assert late_steps(model) == pytest.approx([at_40 / at_35, at_45 / at_40])
    assert any("natural fertility" in note for note in model.fit["notes"])


def test_late_ages_with_enough_conceptions_keep_their_own_rates(france):
    rates = only_cohorts(france.rates, [1960])
    rates.logs["age"][0] = 0
    rates.logs["state"][0][np.isfinite(rates.logs["state"][0])] = np.log(0.03)
    rates.logs["union_duration"][0] = 0
    assert late_steps(fit_family_model(survey_of(rates, 3000))) == pytest.approx([1, 1], abs=0.3)


def fourth_births_fitted(seed):
    """The lives come from inverting the cumulative hazard, without the engine."""
    rng, women, grid = np.random.default_rng(seed), 12_000, np.arange(0, 12 * 32, 0.5) / 12
    cohort, single = rng.choice(list(COHORT), women), rng.random(women) < 0.3
    third = rng.integers(19 * 12, 38 * 12, women) / 12

    def steps(effects, time):
        return np.array(list(effects.values()), "f4")[np.searchsorted(list(effects), time, side="right") - 1]

    fixed = INTERCEPT + NOT_IN_UNION * single + steps(COHORT, cohort)
    hazard = np.exp(steps(AGE, third[:, None] + grid + 1e-6) + steps(SINCE, grid + 1e-6))
    waited = (hazard.cumsum(axis=1) / 24 < (rng.exponential(size=women) / np.exp(fixed))[:, None]).sum(
        axis=1
    ) / 24
    fourth = np.where(third + waited < 50, (np.floor(12 * (third + waited) + 1e-6) + 10) / 12, np.nan)
    ages = {"birth": 0, "int": 52, "partn": np.where(single, np.nan, 15)}
    ages |= {"ch1": third - 3, "ch2": third - 1.5, "ch3": third, "ch4": fourth}
    table = {"id": range(women), "sex": 2}
    for name, age in ages.items():
        month = np.round(12 * (cohort + age))
        table |= {f"y{name}": month // 12, f"m{name}": month % 12 + 1}

    terms = {"conception4": {"drop": ["age_by_cohort", "earlier_children"]}}
    model = fit_family_model(pd.DataFrame(table), terms=terms, bands={"age": list(AGE)})
    references = model.fit["hazards"]["conception4"]["references"]
    rows = model.hazards.query("hazard == 'conception4'").set_index("term")
    truth = {"intercept": INTERCEPT, "union_status:not_in_union": NOT_IN_UNION}
    for term, effects in {"age": AGE, "cohort": COHORT, "since_birth": SINCE}.items():
        base = effects[int(references[term].split("-")[0])]
        truth["intercept"] += base
        labels = [name for name in rows.index if name.startswith(f"{term}:") and "+" not in name]
        truth |= {name: effects[int(name.split(":")[1].split("-")[0])] - base for name in labels}
    return rows.join(pd.Series(truth, name="truth"), how="inner")


def test_the_published_fourth_birth_hazard_is_recovered():
    rows = pd.concat(fourth_births_fitted(seed) for seed in range(5))
    assert rows.index.nunique() >= 13
    # Terms share their reference, so their misses come together: 85% is three standard errors under 95%.
    assert rows["truth"].between(rows["lower"], rows["upper"]).mean() >= 0.85
    assert (rows["estimate"] - rows["truth"]).groupby("term").mean().abs().median() < 0.05


def test_the_engine_agrees_with_a_plain_loop(france):
    slow, fast = list(plain_lives(france.rates, 1960, 1500)), lives(france.rates)
    for name, ages in {
        "birth": fast.births,
        "union": fast.starts,
        "marriage": fast.marriages,
        "separation": fast.ends,
    }.items():
        ours, theirs = np.isfinite(ages).sum(axis=0), [len(life[name]) for life in slow]
        assert stats.ttest_ind(ours, theirs).pvalue > 0.001, name
        assert (
            stats.ks_2samp(ages.min(axis=0).clip(max=50), [min([*life[name], 50]) for life in slow]).pvalue
            > 0.001
        )


def test_fitting_to_simulated_lives_gives_their_hazards_back(france):
    both = fit_family_model(survey_of(only_cohorts(france.rates, [1960]), 30_000)).hazards.merge(
        france.hazards, on=["hazard", "term"], suffixes=("", "_true")
    )
    both = both[both["term"].str.match("shared_children|cohabited_before|union_status:|rank:third")]
    assert len(both) >= 12
    assert both["estimate_true"].between(both["lower"], both["upper"]).mean() >= 0.8


def test_a_duration_dependent_hazard_in_closed_form():
    bands = {clock: [0.0] for clock in states.CLOCKS} | {"union_duration": [0.0, 2.0]}
    rates = FamilyRates.closed(
        {"a": "cohabitation", "b": "marriage", "c": "separation"}, [1960], bands, 15, 0
    )
    cohabiting = states.STATUS == states.COHABITING
    for number, (open_to, rate) in enumerate(
        [(states.STATUS == states.NEVER, 50), (cohabiting, 0.1), (cohabiting, 0.2)]
    ):
        rates.logs["state"][number, 0, open_to] = np.log(rate)
    rates.logs["union_duration"][1, 0, 2] = np.log(6)
    early = 1 - np.exp(-0.6)
    assert np.isfinite(lives(rates).marriages[0]).mean() == pytest.approx(
        early / 3 + (1 - early) * 0.75, abs=0.011
    )


def test_twins(france):
    births = lives(replace(france.rates, twins=0.2)).births
    mothers = births[:, np.isfinite(births[0])]
    assert (mothers[0] == mothers[1]).mean() == pytest.approx(0.2, abs=0.012)
    gaps = np.diff(np.minimum(births, 99), axis=0)
    assert not ((gaps > 0) & (gaps < 0.75)).any()


def test_lives_start_before_15():
    rows = [{"ch1": (1983 + months // 12, months % 12 + 1)} for months in range(48)] * 10
    shares = fit_family_model(people(*rows), earliest_age=10, sample="all").simulate(5000).set_index("age")
    assert shares.loc[15, "simulated"] == pytest.approx(30 / 48, abs=0.05)


def test_a_hazard_multiplied_by_zero_never_fires(france):
    assert np.isfinite(lives(france.rates).ends).any()
    assert np.isinf(lives(france.rates, separation=0).ends).all()
    births = lives(replace(france.rates, twins=0), conception3=0).births
    assert np.isfinite(births[1]).any()
    assert np.isinf(births[2]).all()


def test_a_survey_without_union_ends():
    model = fit_family_model(synthetic_survey("italy", 3000))
    assert "first marriage separation" in model.fit["notes"][-1]
    assert model.fit["hazards"]["later_cohabitation"]["status"] == "not_collected"
    assert "marriage_dissolved" not in set(model.simulate(100, draws=0)["indicator"])


@pytest.mark.parametrize("rows", [[{"sex": 1, "ymarr": 1999}], [{}], [{"ych1": 1999}], [{"ych1": 1975}]])
def test_next_to_no_data_give_a_status(rows):
    model = fit_family_model(people(*rows))
    assert (model.fit["status"] == "ok") == (rows == [{"ych1": 1999}]) == bool(len(model.simulate(10)))


def test_pooled_countries_have_a_term_and_are_simulated_apart():
    france, netherlands, italy = (
        read_survey(synthetic_survey(name, 5000)) for name in ("france", "netherlands", "italy")
    )
    alone, pooled = (
        fit_family_model(france),
        fit_family_model(france, pool_with={"nl": netherlands, "it": italy}),
    )
    assert pooled.fit["pooled_with"] == ["nl"]
    assert "it is not pooled" in pooled.fit["notes"][-1]
    assert (pooled.hazards["term"] == "country:nl").sum() >= 12
    pd.testing.assert_frame_equal(alone.observed[0], pooled.observed[0])
    cells = pooled.simulate(5000, draws=0).query("observed_women >= 300")
    assert (cells["simulated"] - cells["observed"]).abs().mean() < 0.03


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"scenarios": {"x": {"seperation": 0}}}, "unknown hazard 'seperation'. Did you mean 'separation'"),
        ({"scenarios": {"x": {"separation": -1}}}, "scenarios.x.separation: the multiplier -1"),
        ({"scenarios": {"../x": {"separation": 1}}}, "cannot name a scenario"),
        ({"terms": {"conception1": {"add": ["pregnat"]}}}, "unknown term 'pregnat'"),
        ({"statistics": "official.csv"}, "official.csv, row 2, column value: '85'"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, cause, tmp_path):
    (tmp_path / "official.csv").write_text("cohort;indicator;age;value\n1960;birth1;40;85\n")
    with pytest.raises(MaplesError, match=cause):
        read_settings(CountryEntry("mine", {"life_courses": settings}, {}, BUILT_IN, [], tmp_path, {}))
