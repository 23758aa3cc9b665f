"""`until`, PERIOD and COHORT."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maples import MaplesError, read_survey
from maples.episodes import tabulate
from maples.episodes.counts import span_name
from maples.episodes.define import extend
from maples.episodes.definitions import BUILT_IN, DEFAULT_TRANSITIONS
from maples.episodes.split import split_draws
from maples.episodes.store import StoredCounts, matrix_table, save_counts
from tests.episodes.populations import counted, in_layout, lives, sums
from tests.surveys import edge_cases, people


@pytest.fixture(scope="module")
def survey():
    return read_survey(edge_cases(), unknown=[9999])


def levels(counts):
    return list(counts.factors[-1].codings[0].groups)


@given(
    name=st.sampled_from(DEFAULT_TRANSITIONS),
    cpa=st.booleans(),
    wl=st.integers(1, 40),
    until=st.none() | st.integers(1980, 2002),
    covariate=st.sampled_from(["PERIOD", "COHORT"]),
)
def test_groups_add_up_to_the_whole(survey, name, cpa, wl, until, covariate):
    whole, parts = (counted(survey, name, c, wl=wl, cpa=cpa, until=until) for c in ([], ["MAR", covariate]))
    pd.testing.assert_frame_equal(sums(parts, "age"), sums(whole, "age"))
    assert "unknown" not in set(parts.matrix[covariate])
    assert parts.matrix["cases"].sum() == whole.matrix["cases"].sum()


@pytest.mark.parametrize("cpa", [True, False])
@pytest.mark.parametrize("name", ["TR1", "TR9", "TR12"])
def test_each_period_is_a_run_with_until(survey, name, cpa):
    groups = {"PERIOD": [1988, 1995]}
    together = counted(survey, name, ["MAR", "PERIOD"], wl=20, cpa=cpa, until=2000, groups=groups)
    assert levels(together) == ["1981-1987", "1988-1994", "1995-2000"]
    for level, wl, until in zip(levels(together), (7, 7, 6), (1987, 1994, 2000), strict=True):
        alone = sums(counted(survey, name, ["MAR"], wl=wl, cpa=cpa, until=until), "MAR", "age")
        assert alone["events"].sum() > 0
        pd.testing.assert_frame_equal(sums(together, "PERIOD", "MAR", "age").loc[level], alone)


@pytest.mark.parametrize("cpa", [True, False])
@pytest.mark.parametrize(
    ("wedding", "events", "months"),
    [((1995, 12), 0, 0), ((1996, 1), 1, 0.5), ((2000, 12), 1, 59.5), ((2001, 1), 0, 60)],
)
def test_until_takes_whole_calendar_years(cpa, wedding, events, months):
    matrix = counted(read_survey(people({"marr": wedding})), "TR1", wl=5, cpa=cpa, until=2000).matrix
    assert (matrix["events"].sum(), 12 * matrix["exposure"].sum()) == (events, pytest.approx(months))


def test_an_event_in_the_month_of_the_opening_counts_half_at_the_new_age():
    matrix = counted(read_survey(people({"marr": (2000, 6)})), "TR1", wl=5, cpa=False).matrix
    assert matrix.to_dict("records") == [{"age": 30, "events": 0.5, "exposure": 0, "cases": 1}]


def test_a_known_trend_comes_back():
    survey = read_survey(in_layout(lives(20_000, yearly_trend=0.04)))
    counts = counted(survey, "TR1", ["PERIOD"], wl=20, cpa=False, until=2009)
    by_period = counts.matrix.query("age >= 15").groupby("PERIOD")[["events", "exposure", "cases"]].sum()
    truth = 0.12 * np.exp(0.04 * (np.array([1992.5, 1997.5, 2002.5, 2007.5]) - 2000))
    errors = np.log(by_period["events"] / by_period["exposure"] / truth) * np.sqrt(by_period["cases"])
    assert errors.abs().max() < 3


def test_default_groups():
    survey = read_survey(people({"birth": (1957, 1), "marr": (1999, 1)}, {"birth": (1983, 2)}))
    assert levels(counted(survey, "TR1", ["PERIOD"], wl=12)) == [
        "1993-1994",
        "1995-1999",
        "2000-2004",
        "2005",
    ]
    assert levels(counted(survey, "TR1", ["PERIOD"], until=2003)) == ["1994-1998", "1999-2003"]
    cohorts = counted(survey, "TR1", ["COHORT"])
    assert levels(cohorts) == ["1957-1959", "1960-1969", "1970-1979", "1980-1983"]
    assert sums(cohorts, "COHORT")["events"].to_dict() == {"1957-1959": 1, "1980-1983": 0}
    assert span_name(["2000-2004", "2005"]) == "2000-2005"


@pytest.mark.parametrize(
    "keywords",
    [{"until": 2006}, {"until": 1983}, {"groups": {"PERIOD": [2000, 2010]}}, {"groups": {"COHORT": [1990]}}],
)
def test_a_year_outside_the_surveys_reach_is_refused(keywords):
    with pytest.raises(MaplesError, match=r"outside this survey's reach.*Choose"):
        counted(read_survey(people({"marr": (1999, 1)})), "TR1", ["PERIOD", "COHORT"], **keywords)


def test_a_users_own_cohort_takes_the_place_of_the_built_in_one():
    definitions = extend({"covariates": {"Cohort": {"column": "generation"}}})
    assert definitions.covariate("COHORT").column == "generation"
    assert definitions.covariate("PERIOD").years == "period"


def test_counts_come_back_from_disk(survey, tmp_path):
    transition = BUILT_IN.transition("TR1", ["LIV", "MAR", "PERIOD"])
    draws = list(split_draws(survey, transition, "men", 20, False, 2, until=2000))
    save_counts(draws, tmp_path / "counts.npz")
    for stored, counts in zip(StoredCounts(tmp_path / "counts.npz"), draws, strict=True):
        assert (stored.about, stored.factors) == (counts.about, counts.factors)
        pd.testing.assert_frame_equal(stored.matrix, counts.matrix)
        assert (stored.psu_exposure != counts.psu_exposure).nnz == 0
    assert list(matrix_table(draws[0]))[-4:] == ["exposure", "PERIOD", "synthetic", "cases"]


@pytest.mark.parametrize("psus", [3, 400])
def test_the_size_of_the_blocks_changes_nothing(monkeypatch, psus):
    survey = read_survey(edge_cases().assign(psu=np.arange(400) % psus), unknown=[9999])
    at_once = counted(survey, "TR11", ["EDU", "LIV"])
    monkeypatch.setattr(tabulate, "_PIECES_AT_ONCE", 70)
    in_blocks = counted(survey, "TR11", ["EDU", "LIV"])
    pd.testing.assert_frame_equal(in_blocks.matrix, at_once.matrix)
    np.testing.assert_allclose(in_blocks.psu_exposure.toarray(), at_once.psu_exposure.toarray())
