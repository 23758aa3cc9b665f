import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

from benchmarks.coverage import OPTIONS, Study, one_survey, simulate
from maples import fit_profile
from maples.estimation.pooling import Contrasts, Estimate, band, pooled_pvalue
from maples.survey import design as design_module
from maples.survey.design import Design


def first_births(table, **options):
    return fit_profile(table, "TR11", "women", wl=OPTIONS.wl, maxage=45, **{"nmin": 15, **options})


def test_bands_cover_and_the_test_holds_its_level():
    shares = pd.DataFrame([one_survey(Study(psus=24), seed) for seed in range(60)]).mean()
    assert 0.92 <= shares["baseline band"] <= 0.98
    assert 0.92 <= shares["level bands"] <= 0.98
    assert shares["Poisson band"] < 0.9
    # With a true level of 5%, more than 7 rejections in 60 have a chance of 1%.
    assert shares["pvalue < 0.05"] <= 7 / 60 < shares["pvalue_deviance < 0.05"]


def test_a_real_effect_is_found():
    assert one_survey(Study(psus=200, effects=(1.5, 1, 1, 0.6)), 1)["pvalue < 0.05"]


def test_the_covariance_is_the_textbook_one(monkeypatch):
    monkeypatch.setattr(design_module, "_CELLS_AT_ONCE", 4)
    rng, strata = np.random.default_rng(1), np.array([0, 0, 0, 1, 1, 2, 3, 3])
    totals, times = rng.normal(size=(8, 3)), rng.normal(size=(3, 2))
    expected = np.outer(totals[5] - totals.mean(axis=0), totals[5] - totals.mean(axis=0))
    expected += sum((strata == h).sum() * np.cov(totals[strata == h].T) for h in (0, 1, 3))
    design, totals = Design(strata), sparse.csr_array(totals)
    np.testing.assert_allclose(design.variance(totals), np.diag(expected))
    np.testing.assert_allclose(design.covariance(totals, times), times.T @ expected @ times)


def test_without_a_design_each_person_is_a_psu():
    table = simulate(Study(40, women=1500), 1)
    bare = table.drop(columns=["stratum", "psu"])
    pd.testing.assert_frame_equal(first_births(bare).table, first_births(bare.assign(psu=bare["id"])).table)
    numbered_through = table.assign(psu=4 * table["stratum"] + table["psu"])
    pd.testing.assert_frame_equal(first_births(table).table, first_births(numbered_through).table)


@pytest.mark.parametrize(
    ("design", "note", "has_band", "has_test"),
    [
        (
            lambda t: t.assign(psu=t["psu"].where(t["stratum"] > 0, 0)),
            "One stratum has a single PSU",
            True,
            True,
        ),
        (lambda t: t.assign(psu=1), "No stratum has two PSUs", False, False),
        (lambda t: t.assign(stratum=1), "too few PSUs", True, False),
        (
            lambda t: t.assign(sex=np.where(t["stratum"] == 0, 2, 1)),
            "Only 4 PSUs have anyone at risk",
            True,
            False,
        ),
        (lambda t: t.assign(sex=np.where(t["stratum"] + t["psu"] == 0, 2, 1)), "in one PSU", False, False),
    ],
)
def test_a_thin_design_gives_a_note(design, note, has_band, has_test):
    profile = first_births(design(simulate(Study(40, women=20_000), 1)), nmin=6)
    assert note in " ".join(profile.fit["notes"])
    assert profile.table["lower"].notna().all() == profile.table["lower"].notna().any() == has_band
    assert len(profile.effects)
    assert profile.effects["pvalue"].notna().any() == has_test


def test_the_formulas_of_bands_and_tests():
    one = band([Estimate(np.zeros(1), np.full(1, 0.04))], 10)
    assert one.upper[0] == pytest.approx(np.exp(stats.t.ppf(0.975, 10) * 0.2))
    # Rubin: within 0.04, between 0.01, three imputations.
    three = band([Estimate(np.full(1, value), np.full(1, 0.04)) for value in (-0.1, 0, 0.1)], 10**9)
    total = 0.04 + 4 / 3 * 0.01
    freedom = 2 * (1 + 0.04 / (4 / 3 * 0.01)) ** 2
    assert three.upper[0] == pytest.approx(np.exp(stats.t.ppf(0.975, freedom) * np.sqrt(total)))
    evidence = Contrasts(np.array([1.0, 2.0, 2.0]), np.eye(3))
    assert pooled_pvalue([evidence], 12) == pytest.approx(stats.f.sf(9 * 10 / 36, 3, 10))
    assert np.isnan(pooled_pvalue([evidence], 2))


def test_imputations_change_nothing_where_no_month_is_missing(nsfg):
    one, three = (fit_profile(nsfg, "TR12", "women", imputations=n) for n in (1, 3))
    pd.testing.assert_frame_equal(one.table, three.table)
    pd.testing.assert_frame_equal(one.effects, three.effects)


@pytest.mark.parametrize("transition", ["TR1", "TR11"])
def test_imputed_months_give_the_results_of_the_true_ones(shared, nsfg, transition):
    table = pd.read_csv(shared / "surveys" / "nsfg2002_women.dat", sep="\t")
    years = table[[name for name in table if name[0] != "m" or name == "mint"]]
    options = {"wl": 10, "cpa": False, "covariates": ["EDU"]}
    truth = fit_profile(nsfg, transition, "women", **options)
    single, pooled = (
        fit_profile(years, transition, "women", unknown=[9999], imputations=n, **options) for n in (1, 10)
    )
    assert pooled.fit["knots"] == single.fit["knots"]
    true, single, pooled = (
        p.table.query("level == 'baseline' and 19 <= age <= 35").set_index("age")
        for p in (truth, single, pooled)
    )
    assert true["rate"].between(pooled["lower"], pooled["upper"]).all()
    assert (pooled["rate"] / true["rate"] - 1).abs().mean() < 0.03
    assert (pooled["raw_se"] / single["raw_se"]).mean() > 1.05
