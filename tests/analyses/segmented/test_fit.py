import numpy as np
import pandas as pd
import pytest

from benchmarks.intervals_coverage import one_survey
from maples import MaplesError, fit_birth_intervals
from maples.analyses.segmented import search
from maples.analyses.segmented.record import TABLES
from maples.analyses.segmented.store import load_birth_intervals, save_birth_intervals
from tests.analyses.segmented.helpers import (
    FIRST_YEARS,
    ONE_COHORT,
    PAPER,
    Line,
    grid_deviance,
    simulate,
    true_values,
)

STRATA = ("first_birth", "second_birth")


def within(rows, truth, errors=3.5):
    return ((rows["estimate"] - truth).abs() < errors * rows["se"]).all()


def test_the_nsfg(nsfg, shared):
    result = fit_birth_intervals(nsfg, cohorts=[], weighted=False)
    expected = pd.read_csv(shared / "reference" / "nsfg2002_birth_intervals.csv")
    pd.testing.assert_frame_equal(result.risk_sets[list(expected)], expected, check_dtype=False)
    assert [about["deviance"] for about in result.fit["strata"].values()] == pytest.approx(
        [190.73, 225.69], abs=0.01
    )
    published = [-5.507, 3.214, -0.108, 0.507, -9.347, 4.449, 0.715, -0.184, 1.144, 2.000]
    assert list(result.baseline["estimate"]) == pytest.approx(published, abs=0.002)


@pytest.mark.parametrize("seed", range(4))
def test_no_point_of_an_exhaustive_grid_is_better(seed):
    result = fit_birth_intervals(simulate(1200, seed=seed), cohorts=[])
    for count, (name, rows) in enumerate(result.risk_sets.groupby("stratum"), start=1):
        first = rows.query("events > 0")["month"].iloc[1]
        places = np.arange(first, 90, 0.25 if count == 1 else 1)
        assert result.fit["strata"][name]["deviance"] <= grid_deviance(rows, places, count) + 1e-4


def test_nor_with_two_cohorts():
    result = fit_birth_intervals(simulate(2500, PAPER), cohorts=[1946, 1958], joinpoints=1)
    rows = result.risk_sets.query("stratum == 'first_birth'")
    assert (
        result.fit["strata"]["first_birth"]["deviance"] <= grid_deviance(rows, np.arange(3, 40.0), 1) + 1e-4
    )


def test_the_papers_slopes_and_joinpoints_come_back():
    rows = pd.concat(one_survey(seed) for seed in range(3)).query("parameter != 'intercept'")
    absent = (rows["cohort"] == "1966") & rows["parameter"].isin(["joinpoint2", "slope3"])
    assert (rows[absent]["status"] == "not_estimable").all()
    assert rows[absent]["estimate"].isna().all()
    assert rows[~absent]["covered"].astype(bool).mean() >= 0.9


def test_trends_across_cohorts():
    result = fit_birth_intervals(
        simulate(15_000, PAPER), cohorts=FIRST_YEARS, terms={"first_birth": ["cohort"]}, joinpoints=1
    )
    trends = result.trends.query("stratum == 'first_birth'")
    assert within(trends, [(1.882 - 3.372) / 4, (0.427 - 0.238) / 4])
    assert (trends["pvalue"] < 0.001).all()


@pytest.mark.parametrize("counts", [(0, 2), (1, 3)])
def test_auto_finds_the_number_of_joinpoints(counts):
    lines = [Line(-3.5, [-0.1]), *ONE_COHORT.values(), Line(-9.0, [4.5, 0.5, -0.6, 0.1], [1.1, 3.0, 7.0])]
    truth = dict(zip(STRATA, (lines[count] for count in counts), strict=True))
    fit = fit_birth_intervals(simulate(30_000, truth), cohorts=[], joinpoints="auto").fit
    assert tuple(about["joinpoints"] for about in fit["strata"].values()) == counts
    assert [len(about["candidates"]) for about in fit["strata"].values()] == [4, 4]


@pytest.mark.parametrize("link", ["logit", "cloglog"])
def test_each_kind_of_term(link):
    def effect(stratum, facts):
        year = 0.02 * (facts["began"] + facts["t"] - 1985)
        if stratum == "first_birth":
            return year + (facts["edu"] == 4) * (-0.5 + 0.1 * facts["t"])
        return year + facts["late"] * (0.3 * np.log1p(facts["t"]) - 0.1 * facts["cohort"])

    terms = {
        "first_birth": ["EDU", "EDU:time", "year"],
        "second_birth": ["age_at_union:log_time", "age_at_union:cohort", "year"],
    }
    result = fit_birth_intervals(
        simulate(6000, link=link, effect=effect), cohorts=FIRST_YEARS, terms=terms, link=link
    )
    effects = result.effects.set_index(["stratum", "term", "level"])
    truth = pd.Series(0.0, effects.index)
    truth["both", "year", ""] = 0.02
    truth["first_birth", "EDU", "tertiary"], truth["first_birth", "EDU:time", "tertiary"] = -0.5, 0.1
    truth["second_birth", "age_at_union:log_time", "24_plus"] = 0.3
    truth["second_birth", "age_at_union:cohort", "24_plus"] = -0.1
    assert len(truth) == len(effects) == 9
    assert within(effects, truth)


def test_standard_errors_follow_the_design():
    table = simulate(2000)
    doubled = pd.concat([table, table]).assign(psu=lambda rows: rows["id"], id=range(4000))
    once, twice = (fit_birth_intervals(t, cohorts=[]).baseline for t in (table, doubled))
    assert within(once, true_values(ONE_COHORT, once))
    np.testing.assert_allclose(twice["se"][:4], once["se"][:4], rtol=1e-3)


def test_what_cannot_be_fitted_gets_a_status_and_a_note(monkeypatch):
    table = simulate(1500)
    without = fit_birth_intervals(table.drop(columns=["ypartn"]))
    assert (without.status, len(without.baseline)) == ("not_collected", 0)
    assert "no dates" in without.notes[0]

    childless = table.assign(**{name: table[name].where(table["ybirth"] < 1960) for name in ("ych1", "ych2")})
    partial = fit_birth_intervals(childless, cohorts=[1946, 1960])
    assert partial.status == "partial"
    assert partial.baseline.query("cohort == '1960'")["estimate"].isna().all()
    assert "has no births" in " ".join(partial.notes)

    monkeypatch.setattr(search, "converged", lambda *_: False)
    failed = fit_birth_intervals(table, cohorts=[])
    assert (failed.status, len(failed.baseline)) == ("not_converged", 0)
    for result in (without, partial, failed):
        assert all(result.plot(kind).texts for kind in ("hazards", "incidence", "effects"))


def test_an_unknown_term_is_refused():
    with pytest.raises(MaplesError, match=r"there is no covariate 'tiem'\. Did you mean 'time'"):
        fit_birth_intervals(None, terms={"first_birth": ["EDU:tiem"]})


def test_an_effect_that_is_1_by_its_form_has_no_interval_and_notes_keep_their_records(tmp_path):
    table = simulate(1500).assign(edu=lambda table: 1 + 3 * (np.arange(len(table)) % 2))
    result = fit_birth_intervals(
        table, cohorts=[1945, 2000], joinpoints=0, terms={"first_birth": ["EDU:time"]}
    )
    by_time = result.effects_by_time
    assert list(by_time["lower"].isna()) == list(by_time["month"] == 0)
    assert (by_time["upper"] - by_time["lower"]).min() > 0

    save_birth_intervals(
        result, {name: tmp_path / f"{name}.csv" for name in TABLES} | {"fit": tmp_path / "fit.json"}
    )
    stored = load_birth_intervals(tmp_path).notes
    assert stored == result.notes
    assert stored[-1].facts["note"].kind == "segmented.thin_cohort"
