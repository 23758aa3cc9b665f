"""Each rule for reading a survey, directly: the fit to a real one would hide them."""

import numpy as np
import pytest

from maples import fit_family_model, read_survey
from maples.analyses.family import states
from maples.analyses.family.episodes import split_lives
from maples.analyses.family.specification import specify
from maples.analyses.family.support import SupportedDates
from maples.analyses.family.women import read_women, twins_of
from tests.surveys import people

ALL = SupportedDates.of(
    ["ch1", "ch2", "ch3", "ch4", "partn", "diss", "partn2", "diss2", "partn3", "diss3", "marr", "marr2"]
)
INF = np.inf


def women_of(*rows, **keywords):
    """Born in June 1970. Every date counts as collected, though nobody may have it."""
    survey = read_survey(people(*rows), unknown=[9999], **keywords)
    for name in ALL.dates - set(survey.dates):
        survey.dates[name] = np.full(len(rows), INF)
    reported = {**survey.dates, **survey.reported()}
    object.__setattr__(survey, "reported", lambda: reported)
    return read_women(survey, ALL)


def at(age, months=0):
    return (1970 + age + (5 + months) // 12, (5 + months) % 12 + 1)


def totals(women):
    episodes = split_lives(women, [1970], specify().bands)
    cells = episodes.cells.assign(years=episodes.exposure.sum(axis=0), **episodes.cases)
    return cells.assign(pregnant=states.PREGNANT[cells["state"]], parity=states.PARITY[cells["state"]])


def test_all_hazards_are_censored_nine_months_before_the_interview():
    early, late = (totals(women_of({"partn": at(35, -months), "ch1": at(35)})) for months in (9, 8))
    assert early["years"].sum() == late["years"].sum() == pytest.approx(35 - 14)
    assert (early["cohabitation"].sum(), late["cohabitation"].sum()) == (1, 0)
    assert late["conception"].sum() == 1


def test_lives_start_nine_months_before_the_earliest_age():
    cells = totals(women_of({"ch1": at(12)}, earliest_age=12))
    assert cells["years"].sum() == pytest.approx(35 - 12)
    assert cells["conception"].sum() == 1
    assert cells.query("pregnant == 1")["years"].sum() == pytest.approx(0.75)


def test_births_under_nine_months_apart_are_one_delivery():
    women = women_of(
        {"ch1": at(25), "ch2": at(25, 8), "ch3": at(26, 0), "weight": 3}, {"ch1": at(25), "weight": 1}
    )
    assert twins_of(women, ALL) == pytest.approx(3 / 7)
    cells = totals(women_of({"ch1": at(25), "ch2": at(25, 8), "ch3": at(26)}))
    assert cells.groupby("parity")["conception"].sum().to_dict() == {0: 1, 2: 1, 3: 0}


@pytest.mark.parametrize("end", [{}, {"diss": at(27)}])
def test_a_union_without_an_end_or_overlapping_ends_when_the_next_starts(end):
    history = women_of({"partn": at(20), "partn2": at(25), "marr": at(25), **end}).history
    assert list(history.ends[:, 0]) == [25, INF, INF]
    assert list(history.starts[:, 0]) == pytest.approx([20, 25 + 1 / 24, INF])
    assert list(history.marriages[:, 0]) == [INF, history.starts[1, 0], INF]


def test_a_marriage_between_unions_starts_one():
    row = {"partn": at(20), "diss": at(21), "marr": at(23), "div": at(26), "partn2": at(30)}
    history = women_of(row).history
    assert (list(history.starts[:, 0]), list(history.ends[:, 0])) == ([20, 23, 30], [21, 26, INF])


def test_a_child_born_during_a_union_is_from_it():
    cells = totals(women_of({"ch1": at(20), "partn": at(22), "ch2": at(22), "diss": at(30)}))
    shared = cells["years"].groupby(states.SHARED[cells["state"]]).sum()
    assert shared[states.SOME_SHARED] == pytest.approx(8)


@pytest.mark.parametrize(
    "wrong", [{"ch1": (9999, 1)}, {"marr": at(10)}, {"partn": at(20), "diss": at(19)}, {"diss": at(20)}]
)
def test_a_woman_with_an_unusable_date_is_left_out_and_counted(wrong):
    women = women_of(wrong, {"partn": at(20), "marr": at(21), "ch1": at(22)})
    assert (len(women.weight), women.left_out) == (1, 1)


def test_observed_shares():
    rows = [
        {"ch1": at(20), "weight": 2},
        {"ch1": at(20, 1), "weight": 1},
        {"birth": (1979, 6), "weight": 1},
    ] * 5
    shares = fit_family_model(people(*rows)).observed[0].set_index("age")
    assert list(shares.loc[[19, 20, 21, 26, 27], "observed"]) == pytest.approx([0, 0.5, 0.75, 0.75, 1])
    assert list(shares.loc[[26, 27, 35, 36], "observed_women"]) == [15, 10, 10, 0]
    assert list(shares.loc[[35, 36], "projected"]) == [False, True]
    assert fit_family_model(people(*rows[:3])).observed[0]["observed"].isna().all()
