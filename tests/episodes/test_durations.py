"""Counts by duration, against a walk through each life half a month at a time."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maples import episode_table, read_survey
from maples.episodes.counts import span_name
from maples.episodes.define import extend
from maples.episodes.split import split
from tests.episodes.populations import counted
from tests.surveys import EDGE_CASES, people

SURVEY = read_survey(EDGE_CASES, unknown=[9999])


def walk(wl, cpa):
    """Women's divorces and years married, by completed years of marriage and age at the wedding."""
    events, exposure = Counter(), Counter()
    dates = (SURVEY.date(name) + 0.5 for name in ("birth", "marr", "div", "ved", "int"))
    for sex, weight, birth, wed, div, ved, asked in zip(
        SURVEY.persons["sex"], SURVEY.persons["weight"], *dates, strict=True
    ):
        if sex != 2 or np.isnan([wed, div, ved]).any() or wed > asked:
            continue
        opens, end = 12 * (asked // 12 - wl) + (0 if cpa else birth % 12), min(div, ved, asked)
        age = (wed - birth) // 12
        level = "under_20" if age < 20 else "20-24" if age < 25 else "25-29" if age < 30 else "30_plus"
        for time in np.arange(max(wed - 0.5 * (div == wed), opens), end, 0.5):
            exposure[max(time - wed, 0) // 12, level] += weight / 24
        if div == end >= opens:
            events[(div - wed) // 12, level] += weight * (0.5 if div == opens else 1)
    return events, exposure


@pytest.mark.parametrize(("wl", "cpa"), [(10, True), (10, False), (100, True)])
def test_divorces_by_duration_and_age_at_marriage(wl, cpa):
    events, exposure = walk(wl, cpa)
    matrix = counted(SURVEY, "TR2D", ["START_AGE"], wl=wl, cpa=cpa).matrix
    cells = list(zip(matrix["age"], matrix["START_AGE"], strict=True))
    assert set(cells) == {*events, *exposure} and sum(events.values()) > 5
    np.testing.assert_allclose(matrix["events"], [events[cell] for cell in cells])
    np.testing.assert_allclose(matrix["exposure"], [exposure[cell] for cell in cells])


@settings(max_examples=8)
@given(wl=st.integers(1, 100), cpa=st.booleans(), name=st.sampled_from(["TR2", "TR9"]))
def test_both_clocks_count_the_same_events_and_time(wl, cpa, name):
    by_age, by_duration = (counted(SURVEY, each, wl=wl, cpa=cpa).matrix for each in (name, f"{name}D"))
    for column in ("events", "exposure", "cases"):
        assert by_duration[column].sum() == pytest.approx(by_age[column].sum())


def test_exported_rows_run_from_the_wedding():
    table = people({"marr": (1992, 3), "div": (2002, 3)}, {"marr": (2001, 5), "div": (2001, 5)})
    rows = episode_table(table, "TR2D", "women", wl=10, covariates=[])
    np.testing.assert_allclose(rows[["start", "stop"]], [[2 + 9.5 / 12, 10], [0, 1 / 24]])
    assert rows.equals(episode_table(table, "TR2", "women", wl=10, covariates=[], clock="duration"))
    matrix = counted(read_survey(table), "TR2D").matrix
    assert matrix.loc[matrix["events"] > 0, "age"].tolist() == [0, 10]


def test_groups_of_start_age_can_be_chosen_and_merged():
    survey = read_survey(people({"marr": (1991, 5)}, {"marr": (1991, 6), "div": (2004, 1)}))
    matrix = counted(survey, "TR2D", ["START_AGE"], groups={"START_AGE": [21, 22]}).matrix
    assert set(matrix["START_AGE"]) == {"under_21", "21"}
    merges = (["under_20", "20-24"], ["25-29", "30_plus"], ["20-24", "25-29"], ["30_plus"], ["under_20"])
    assert list(map(span_name, merges)) == ["under_25", "25_plus", "20-29", "30_plus", "under_20"]


@pytest.mark.parametrize(("direct", "delay", "noted"), [(2, 0, True), (1, 0, False), (2, 1, False)])
def test_direct_marriages_point_to_the_delay(direct, delay, noted):
    weddings = [{"marr": (2001, 5)}] * direct + [{"marr": (2003, 1)}] * (6 - direct)
    episode = {"start": "partn", "event": "marr", "delay_months": delay}
    wedding = extend({"transitions": {"wedding": {"episodes": [episode]}}}).transition("wedding")
    counts = split(read_survey(people(*weddings, partn=(2001, 5))), wedding, "women", 10, True)
    assert any("delay_months" in note for note in counts.about["notes"]) == noted


def test_a_users_own_names_take_the_place_of_the_new_ones():
    own = {"episodes": [{"start": "marr", "event": "ch1"}], "covariates": ["START_AGE"]}
    definitions = extend({"transitions": {"TR2D": own}, "covariates": {"start_age": {"column": "x"}}})
    transition = definitions.transition("TR2D")
    assert (transition.clock, transition.covariates[0].column) == ("age", "x")
