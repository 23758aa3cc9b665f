"""Users' own transitions and covariates, and the properties of any split."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maples import MaplesError, fit_profile, read_survey
from maples.episodes.define import extend
from maples.episodes.definitions import DEFAULT_TRANSITIONS
from maples.episodes.split import split
from tests.surveys import edge_cases, people

UNIONS = [{"start": f"partn{n}", "event": f"diss{n}"} for n in ("", 2, 3)]


def by_age(survey, *episodes, covariates=()):
    transition = extend(
        {"transitions": {"own": {"episodes": list(episodes), "covariates": list(covariates)}}}
    )
    return split(survey, transition.transition("own"), "women", 10, True).matrix


def test_a_defined_separation_is_tr9(nsfg):
    own = by_age(nsfg, UNIONS[0], covariates=["EDU", "MAR", "CHI"])
    pd.testing.assert_frame_equal(own, split(nsfg, "TR9", "women", 10, True).matrix)


def test_a_repeatable_transition_is_the_sum_of_its_parts(nsfg):
    parts = pd.concat([by_age(nsfg, episode) for episode in UNIONS]).groupby("age").sum()
    pd.testing.assert_frame_equal(by_age(nsfg, *UNIONS).set_index("age"), parts)
    assert parts["events"].sum() > 1.2 * by_age(nsfg, UNIONS[0])["events"].sum()


def test_dates_and_covariates_of_ones_own():
    define = {
        "transitions": {"job": {"episodes": [{"start": "hired", "event": "left"}], "covariates": ["R", "U"]}},
        "covariates": {
            "R": {"column": "region"},
            "U": {"initial": "single", "changes": {"partn": "in_union"}},
        },
    }
    table = people(
        {"hired": (2001, 1), "left": (2003, 1), "partn": (2001, 7), "region": "north"},
        {"hired": (2001, 1), "left": (2000, 1), "region": "south"},
    )
    transition = extend(define).transition("job")
    survey = read_survey(
        table, extra_dates=transition.extra_dates, extra_columns=["region"], min_respondents=1
    )
    counts = split(survey, transition, "women", 10, True)
    sums = counts.matrix.groupby(["R", "U"])[["events", "exposure"]].sum()
    assert sums.to_dict("index") == {
        ("north", "in_union"): {"events": 1, "exposure": pytest.approx(1.5)},
        ("north", "single"): {"events": 0, "exposure": pytest.approx(0.5)},
    }
    # A survey that was read without them is read again.
    assert fit_profile(read_survey(table), "job", "women", define=define).fit["events"] == 1


@pytest.mark.parametrize(("name", "years"), [("TR15", 1), ("TR16", 17), ("TR17", 2)])
def test_the_further_built_in_transitions(name, years):
    dates = {"exit": (2000, 6), "return": (2001, 6), "chin": (2002, 6), "chout": (2004, 6)}
    fit = fit_profile(people(dates), name, "women", wl=50, cpa=False).fit
    assert (fit["events"], fit["exposure"]) == (1, pytest.approx(years))
    assert fit_profile(people({}), name, "women").status == "not_collected"


def test_a_column_that_tells_persons_apart_cannot_be_a_covariate():
    table = people(*({"name": f"person {n}", "ymarr": 2003} for n in range(40)))
    with pytest.raises(MaplesError, match="too many to be levels"):
        fit_profile(table, "TR1", "women", covariates=["N"], define={"covariates": {"N": {"column": "name"}}})


@settings(max_examples=12)
@given(
    name=st.sampled_from(DEFAULT_TRANSITIONS),
    cpa=st.booleans(),
    seed=st.integers(0, 99),
    scale=st.sampled_from([1e-3, 7.3, 1e6]),
)
def test_neither_the_order_of_rows_nor_the_scale_of_weights_matters(name, cpa, seed, scale):
    table = edge_cases().drop(columns="mch1")
    other = table.sample(frac=1, random_state=seed).assign(weight=lambda rows: rows["weight"] * scale)
    first, second = (
        fit_profile(t, name, "women", unknown=[9999], wl=30, nmin=6, cpa=cpa) for t in (table, other)
    )
    pd.testing.assert_frame_equal(first.table, second.table, rtol=1e-6)


@settings(max_examples=12)
@given(name=st.sampled_from(DEFAULT_TRANSITIONS), cpa=st.booleans(), wl=st.integers(1, 50))
def test_exposure_over_the_levels_adds_up_to_that_without_covariates(name, cpa, wl):
    survey = read_survey(edge_cases(), unknown=[9999])
    with_levels = (
        split(survey, name, "men", wl, cpa).matrix.groupby("age")[["events", "exposure", "cases"]].sum()
    )
    without = split(survey, extend(None).transition(name, []), "men", wl, cpa).matrix.set_index("age")
    np.testing.assert_allclose(with_levels, without)


def test_names_that_later_columns_and_folders_took_stay_free():
    table = edge_cases()
    table["kind"] = table["id"] % 2
    transition = {"episodes": [{"start": "birth", "event": "marr"}], "covariates": ["cases"]}
    definitions = extend(
        {"covariates": {"cases": {"column": "kind"}}, "transitions": {"fertility": transition}}
    )
    survey = read_survey(table, unknown=[9999], extra_columns=["kind"])
    counts = split(survey, definitions.transition("fertility"), "women", 10, True)
    assert set(counts.matrix["cases"]) == {"0", "1"}
    assert counts.cases.sum() == split(survey, "TR1", "women", 10, True).cases.sum() > 0
