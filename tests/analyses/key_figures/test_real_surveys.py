"""The default key figures of real surveys, against what their respondents reported."""

import numpy as np
import pytest

from maples import fertility_rates
from maples.analyses.key_figures.table import figures_with_notes
from tests.analyses.life_tables.default_run import REAL_SURVEYS
from tests.analyses.life_tables.direct_table import DirectTable
from tests.analyses.life_tables.known_cohort import life_tables_of


def women_of(survey, *transitions, **options):
    figures = figures_with_notes(
        "real", life_tables_of(survey, transitions, **options), fertility_rates(survey)
    )
    return figures[figures["sex"] == "women"].set_index(["indicator", "education"]).sort_index()


def childless_by_kaplan_meier(survey, chosen):
    birth, first, interview = (survey.date(name) for name in ("birth", "ch1", "int"))
    chosen = chosen & ~np.isnan(first)
    age = (np.minimum(first, interview) - birth)[chosen]
    has_child, weight = np.isfinite(first)[chosen], survey.persons["weight"].to_numpy()[chosen]
    months = np.unique(age[has_child & (age < 12 * 45)])
    return np.prod([1 - weight[has_child & (age == at)].sum() / weight[age >= at].sum() for at in months])


def test_childless_graduates_in_the_nsfg(nsfg):
    truth = childless_by_kaplan_meier(nsfg, (np.asarray(nsfg.columns["edu"] == "tertiary")))
    assert truth == pytest.approx(0.205, abs=0.005)
    found = women_of(nsfg, "TR11", wl=35).loc["childless_at_45", "tertiary"]
    assert found["lower"] < truth < found["upper"]
    assert found["value"] == pytest.approx(truth, abs=0.02)


def test_third_births_by_education_in_the_nsfg(nsfg):
    found = women_of(nsfg, "TR11", "TR12", "TR13").loc["progression_2_3"]
    for level in ("primary", "tertiary"):
        direct = DirectTable(nsfg, "women", education=level).key_figures()["progression_2_3"]
        assert found.loc[level, "value"] == pytest.approx(direct, abs=0.04)
    assert found.loc["primary", "value"] - found.loc["tertiary", "value"] > 0.3


@pytest.mark.parametrize(
    ("name", "options"), [("NSFG 2002, recoded", {}), ("DHS model", {}), ("ESS 9, Italy", {"wl": 20})]
)
def test_first_births_come_later_with_more_education(shared, name, options):
    figures = women_of(REAL_SURVEYS[name](shared / "surveys"), "TR11", **options)
    medians = figures.loc["median_age_birth1", "value"]
    assert medians["tertiary"] > medians["lower_secondary"] + 1


def test_italian_women_have_no_median_age_at_marriage_from_a_few_late_marriages(shared):
    ess = REAL_SURVEYS["ESS 9, Italy"](shared / "surveys")
    found = women_of(ess, "TR1").loc["median_age_married", "all"]
    assert np.isnan(found["value"])
    assert [note.kind for note in found["notes"]] == ["key_figures.half_not_reached", "key_figures.few_cases"]
    assert 24 < women_of(ess, "TR1", wl=40).loc[("median_age_married", "all"), "value"] < 32
