import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from maples import read_survey, synthetic_survey
from maples.survey.checks.findings import FAILURES
from maples.survey.store import load_survey, save_survey
from tests.surveys import assert_same_survey, cases, dated, dates_by_id, edge_cases, month, people


@pytest.fixture(scope="module", autouse=True)
def any_population():
    """Hundreds of copies of one life show how its months are drawn, though no population is like that."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("maples.survey.checks.plausibility.SIGNS", ())
        yield


@pytest.fixture(scope="module")
def orderly():
    """Lives in which no date fails a check."""
    table = synthetic_survey("france", 3000)
    failing = dates_by_id(read_survey(table)).isna().any(axis=1)
    return table[~failing.to_numpy()]


@given(seed=st.integers(0, 1000), share=st.sampled_from([0.2, 0.6, 1.0]))
def test_drawn_months_keep_dates_in_order(orderly, seed, share):
    rng = np.random.default_rng(seed)
    table = orderly.assign(
        **{name: orderly[name].mask(rng.random(len(orderly)) < share) for name in orderly if name[0] == "m"}
    )
    survey = read_survey(table, seed=seed)
    assert not survey.checks["check"].isin(FAILURES).any(), survey.checks
    dates = dates_by_id(survey)
    for name in ("birth", "exit", "marr", "diss", "ch2"):
        known = table[f"y{name}"].notna().to_numpy()
        np.testing.assert_array_equal(dates[name][known] // 12, table[f"y{name}"][known])


def test_with_years_only_unions_begin_and_end_with_their_marriages():
    remarried = {"ypartn": 1992, "ymarr": 1993, "ydiss": 1997, "ydiv": 1997, "ypartn2": 1997, "ymarr2": 1997}
    married_second_partner = {"ypartn": 1992, "ydiss": 1995, "ypartn2": 1995, "ymarr": 1995}
    dates = dated(*[remarried, married_second_partner] * 600)
    first, second = dates.iloc[::2], dates.iloc[1::2]
    assert dates.notna().all(axis=None)
    assert (first["diss"] == first["div"]).all()
    assert (first["partn2"] == first["marr2"]).all()
    assert (second["partn2"] == second["marr"]).all()
    assert chisquare((second["marr"] % 12).value_counts()).pvalue > 0.001


def test_a_month_is_uniform_among_those_possible():
    dates = dated(*[{"marr": (1995, 4), "ydiv": 1995, "ych1": 2005}] * 2000)
    for name, months in (("div", range(4, 13)), ("ch1", range(1, 7))):
        drawn = (dates[name] % 12 + 1).value_counts()
        assert set(drawn.index) == set(months)
        assert chisquare(drawn).pvalue > 0.001


@pytest.mark.parametrize(
    ("known", "expected"),
    [
        ({"marr": 9}, [9, 9, 9]),
        ({"exit": 2}, [2, 2, 2]),
        ({"exit": 2, "marr": 9}, [2, 9, 9]),
        ({"exit": 2, "partn": 5}, [2, 5, 5]),
        ({"partn": 5, "marr": 9}, [5, 5, 9]),
    ],
)
def test_leaving_home_union_and_marriage_share_a_known_month(known, expected):
    dates = dated({name: (1995, known.get(name)) for name in ("exit", "partn", "marr")})
    assert list(dates.loc[1, ["exit", "partn", "marr"]] % 12 + 1) == expected


def test_they_share_a_drawn_month_too():
    dates = dated(*[{"yexit": 1995, "ypartn": 1995, "ymarr": 1995}] * 200)
    assert ((dates["exit"] == dates["partn"]) & (dates["partn"] == dates["marr"])).all()
    assert dates["marr"].nunique() == 12


def test_twins_and_births_in_consecutive_years():
    dates = dated(*[{"ych1": 1995, "ych2": 1995, "ych3": 1996, "ch4": (1997, 2)}] * 500)
    assert (dates["ch1"] == dates["ch2"]).all()
    assert (dates["ch3"] - dates["ch2"]).min() == (dates["ch4"] - dates["ch3"]).min() == 9
    assert set(dated(*[{"ych1": 1995, "ch2": (1995, 7)}] * 20)["ch1"]) == {month(1995, 7)}


def test_a_draw_depends_on_seed_id_and_name_alone():
    table = edge_cases().drop(columns=["mmarr", "mch1", "mbirth"])
    whole = dates_by_id(read_survey(table, unknown=[9999]))
    part = dates_by_id(read_survey(table.iloc[::-3], unknown=[9999]))
    pd.testing.assert_frame_equal(part, whole.loc[part.index])
    assert not whole.equals(dates_by_id(read_survey(table, unknown=[9999], seed=1)))


def test_a_date_of_ones_own_is_drawn_after_its_start_and_moves_no_other():
    table = people(*[{"yexit": 1995, "yreturn": 1995}] * 200)
    dates = dates_by_id(read_survey(table, extra_dates=["return"], extra_order=[("exit", "return")]))
    assert (dates["return"] >= dates["exit"]).all()
    assert dates["exit"].equals(dates_by_id(read_survey(table))["exit"])


def test_a_stored_survey_draws_the_same_months(tmp_path):
    survey = read_survey(edge_cases().drop(columns="mmarr"), unknown=[9999])
    save_survey(survey, tmp_path / "s.npz")
    loaded = load_survey(tmp_path / "s.npz")
    loaded.persons["id"] = ""
    assert_same_survey(loaded.redraw(3), survey.redraw(3))
    assert not np.array_equal(survey.redraw(3).dates["marr"], survey.dates["marr"], equal_nan=True)


def test_rows_left_out_and_failed_checks_are_counted():
    rows = [
        {"weight": 0},
        {"sex": None},
        {"birth": (9999, None)},
        {"marr": (1984, 5)},
        {"marr": (2005, 7)},
        {"marr": (1995, 1), "div": (1994, 12), "weight": 3},
        {"div": (1999, 1)},
    ]
    survey = read_survey(people(*rows, weight=1), unknown=[9999])
    assert [cases(survey, "left_out", name) for name in ("weight", "sex", "birth")] == [1, 1, 1]
    assert [cases(survey, check) for check in FAILURES] == [0, 1, 1, 1, 1, 2]
    assert sorted(survey.persons["weight"]) == pytest.approx([2 / 3] * 3 + [2])
