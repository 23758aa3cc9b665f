"""Terms crossed with the cohort, and the published set of terms."""

import numpy as np
import pytest

from maples import MaplesError, fit_family_model, read_survey, synthetic_survey
from maples.analyses.family import states
from maples.analyses.family.specification import specify
from tests.analyses.family.helpers import only_cohorts, survey_of


def terms_of(hazard, **changes):
    return [term.name for each in specify(**changes).hazards if each.name == hazard for term in each.terms]


def test_known_interactions_and_stepchild_effects_come_back(france):
    truth = only_cohorts(france.rates, [1950, 1960])
    by_state = dict(zip(truth.hazards, truth.logs["state"], strict=True))
    # Pregnancy triples direct marriages in the 1950s cohort, and does nothing in the next.
    never = states.STATUS == states.NEVER
    truth.logs["since_birth"][list(truth.hazards).index("first_direct_marriage")] = 0
    by_state["first_direct_marriage"][:, never] = np.log(0.02)
    by_state["conception1"][:, never] += np.log(4)
    by_state["first_direct_marriage"][0, states.PREGNANT == 1] += np.log(3)
    truth.logs["age"][list(truth.hazards).index("first_direct_marriage")] = 0
    stepchildren = (states.PARITY > 0) & (states.SHARED == states.NONE_SHARED)
    separation = by_state["first_marriage_separation"]
    separation[:] = np.where(np.isfinite(separation), np.log(0.02) + 0.8 * stepchildren, -np.inf)

    model = fit_family_model(survey_of(truth, 8000), model="published")
    rows = model.hazards.set_index(["hazard", "term"])
    reference = model.fit["hazards"]["first_direct_marriage"]["references"]["pregnant_by_cohort"]
    other, sign = ("1960", -1) if reference == "1950" else ("1950", 1)
    for key, value in {
        ("first_direct_marriage", f"pregnant_by_cohort:{other}:yes"): sign * np.log(3),
        ("first_marriage_separation", "children:none_shared"): 0.8,
        ("first_marriage_separation", "children:all_shared"): 0,
    }.items():
        error = (rows.loc[key, "upper"] - rows.loc[key, "lower"]) / 4
        assert abs(rows.loc[key, "estimate"] - value) < 3 * error < 0.75, key

    # The interaction reaches the simulation, too.
    fitted = model.rates.logs["state"][list(truth.hazards).index("first_direct_marriage")]
    pregnant, otherwise = (states.state_of(states.NEVER, 0, 0, yes, 0, 0) for yes in (1, 0))
    assert fitted[:, pregnant] - fitted[:, otherwise] == pytest.approx([np.log(3), 0], abs=0.45)


def test_every_kind_of_term_can_be_crossed_also_when_pooled():
    crossed = ["since_birth", "union_duration_spline", "union_status", "country"]
    model = fit_family_model(
        synthetic_survey("france", 3000),
        pool_with={"nl": read_survey(synthetic_survey("netherlands", 3000))},
        terms={"conception2": {"add": [f"{term}_by_cohort" for term in crossed]}},
    )
    rows = model.hazards.query("hazard == 'conception2'")
    assert {f"{term}_by_cohort" for term in crossed} <= set(rows["term"].str.split(":").str[0])
    assert np.isfinite(rows[["lower", "upper"]]).all(axis=None)
    cells = model.simulate(3000, draws=0).query("observed_women >= 200 and indicator == 'birth2'")
    assert (cells["simulated"] - cells["observed"]).abs().mean() < 0.03


def test_a_crossing_brings_its_term_and_goes_with_it():
    assert terms_of("conception2", terms={"all": {"add": ["parity_by_cohort"]}})[-2:] == [
        "parity",
        "parity_by_cohort",
    ]
    assert "pregnant_by_cohort" in terms_of("first_cohabitation", model="published")
    dropped = terms_of("first_cohabitation", model="published", terms={"all": {"drop": ["pregnant"]}})
    assert not {"pregnant", "pregnant_by_cohort"} & set(dropped)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"model": "publshed"}, "Did you mean 'published'"),
        ({"terms": {"all": {"add": ["cohort_by_cohort"]}}}, "unknown term 'cohort_by_cohort'"),
        ({"terms": {"all": {"add": ["rank_by_cohort"], "drop": ["rank"]}}}, "needs the term 'rank'"),
    ],
)
def test_what_cannot_be_meant_is_refused(keywords, cause):
    with pytest.raises(MaplesError, match=cause):
        fit_family_model(None, **keywords)
