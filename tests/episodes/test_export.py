"""Exported episodes add up to the counts, and exported persons read back to the same results."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from maples import MaplesError, episode_table, fertility_rates, read_survey
from maples.cli import app
from maples.episodes.split import split
from maples.survey.population import calendar_obstacle
from tests.episodes.populations import counted, in_layout, lives
from tests.episodes.test_support import FACTOR, ever_married
from tests.surveys import EDGE_CASES, edge_cases, people

MANY_BIRTHS = in_layout(lives(300))


def with_deaths():
    table = edge_cases()
    return table.assign(died=np.where(table["ydiss"].notna(), np.resize([0, 1, 0, 9999], len(table)), 0))


def only_recent_births():
    everyone = lives(300)
    births = everyone.filter(like="ch")
    recent = (births.where(births > 12 * 2010) - 12 * 1900 + 1).add_prefix("b_")
    table = in_layout(everyone.drop(columns=births.columns)).join(recent).assign(parity=births.count(axis=1))
    return read_survey(table, columns={"births": {"cmc": "b_ch{n}", "total": "parity"}})


SURVEYS = {
    "unknown dates and deaths": lambda: read_survey(with_deaths(), unknown=[9999]),
    "early events": lambda: read_survey(edge_cases(), unknown=[9999], earliest_age=8),
    "many births": lambda: read_survey(
        MANY_BIRTHS.assign(stratum=MANY_BIRTHS["id"] % 3, psu=MANY_BIRTHS["id"] % 20)
    ),
    "drawn months": lambda: read_survey(
        MANY_BIRTHS.drop(columns=["mbirth", "mmarr", "mch1", "mch2"]), seed=1
    ),
    "all-women factor": lambda: read_survey(ever_married(), columns=FACTOR),
    "declared ever married": lambda: read_survey(MANY_BIRTHS, sample="ever_married"),
    "declared all": lambda: read_survey(ever_married()[:200], sample="all"),
    "only recent births": only_recent_births,
}


def export(*arguments):
    return CliRunner().invoke(app, ["export", *map(str, arguments)], catch_exceptions=False)


def assert_same_counts(found, expected):
    for transition in ("TR1", "TR9", "TR11", "TR14"):
        ours, theirs = (split(survey, transition, "women", 20, False) for survey in (found, expected))
        pd.testing.assert_frame_equal(ours.matrix, theirs.matrix, rtol=1e-12, check_index_type=False)
        np.testing.assert_allclose(
            ours.design.variance(ours.psu_events), theirs.design.variance(theirs.psu_events), atol=1e-9
        )
        assert [ours.about[key] for key in ("collected", "left_out")] == [
            theirs.about[key] for key in ("collected", "left_out")
        ]


@pytest.mark.parametrize("name", SURVEYS)
def test_persons_read_back_to_the_same_counts(name):
    survey = SURVEYS[name]()
    assert_same_counts(read_survey(survey.to_frame(), unknown=[9999]), survey)


@pytest.mark.parametrize(
    ("name", "checked"),
    [("many births", True), ("all-women factor", True), ("unknown dates and deaths", False)],
)
def test_persons_read_back_to_the_same_fertility(name, checked):
    survey = SURVEYS[name]()
    again = read_survey(survey.to_frame(checked=checked), unknown=[9999])
    pd.testing.assert_frame_equal(fertility_rates(again).table, fertility_rates(survey).table, rtol=1e-9)


def test_persons_keep_the_mark_of_another_calendar(tmp_path):
    mapping = {"sex": 2, "v000": "ET7", "v008": 1300, "v005": 10**6, "v001": 1, "v022": 1, "v106": 1}
    table = pd.DataFrame({"caseid": range(40), "v011": 900 + 3 * np.arange(40), **mapping})
    table = table.assign(v509=np.resize([1250, np.nan], 40), v501=np.resize([1, 0], 40))
    survey = read_survey(table, preset="dhs")
    survey.to_frame().to_csv(out := tmp_path / "out.csv", index=False)
    assert "shift_months: 92" in calendar_obstacle(read_survey(out, unknown=[9999]))

    shifted = read_survey(out, unknown=[9999], shift_months=92)
    assert set(shifted.date("int")) == set(survey.date("int") + 92)
    assert not calendar_obstacle(read_survey(shifted.to_frame(), unknown=[9999]))


def test_persons_keep_their_ids_and_mark_unusable_years():
    rows = [{"id": "007", "marr": (1975, 1)}, {"id": "b", "marr": (1995, 2)}, {"id": "c"}]
    persons = read_survey(people(*rows)).to_frame()
    assert persons["id"].tolist() == ["007", "b", "c"]
    assert persons["ymarr"].tolist() == [9999, 1995, pd.NA]
    assert "sample" not in persons  # or a selection of these rows would pass for everyone


@pytest.mark.parametrize("window", [{"cpa": True, "until": 2002}, {"cpa": False}])
@pytest.mark.parametrize(
    ("name", "transition", "covariates"),
    [
        ("unknown dates and deaths", "TR9", ["EDU", "MAR", "CHI"]),
        ("unknown dates and deaths", "TR11", ["LIV", "PERIOD"]),
        ("all-women factor", "TR11", ["MAR"]),
    ],
)
def test_episodes_add_up_to_the_counts(name, transition, covariates, window):
    survey = SURVEYS[name]()
    rows = episode_table(survey, transition, "women", covariates=covariates, wl=10, **window)
    matrix = counted(survey, transition, covariates, **window).matrix
    for cell in matrix.to_dict("records"):
        own = np.logical_and.reduce(
            [rows[covariate].to_numpy() == cell[covariate] for covariate in covariates]
        )
        start, stop, weight, event = (
            rows[column].to_numpy()[own] for column in ("start", "stop", "weight", "event")
        )
        years = np.clip(stop, cell["age"], cell["age"] + 1) - np.clip(start, cell["age"], cell["age"] + 1)
        assert weight @ years == pytest.approx(cell["exposure"], abs=1e-9)
        assert weight @ (event * (stop // 1 == cell["age"])) == pytest.approx(cell["events"], abs=1e-9)
    assert rows["weight"] @ (rows["stop"] - rows["start"]) == pytest.approx(matrix["exposure"].sum())
    assert rows["event"].sum() == matrix["cases"].sum() > 0


def test_a_row_says_why_it_ends():
    separated, widowed = ({"diss": (2002, 6), "died": died} for died in (0, 1))
    parent = {"ch1": (2001, 6), "ch2": (2002, 6)}
    survey = read_survey(people(separated, widowed, parent, {"diss": (2005, 1)}, partn=(2000, 6)))
    rows = episode_table(survey, "TR9", "women", cpa=False, until=2004, wl=10)
    assert rows[["person", "start", "event", "cause", "CHI"]].to_numpy().tolist() == [
        [1, 30, 1, "diss", "childless"],
        [2, 30, 0, "died", "childless"],
        [3, 30, 0, "", "childless"],
        [3, 31, 0, "", "one_child"],
        [3, 32, 0, "", "two_plus"],
        [4, 30, 0, "", "childless"],
    ]
    assert rows["MAR"].isna().all()
    assert episode_table(survey, "TR9", "women", covariates=[])["cause"][2] == "interview"


def test_a_date_that_changes_no_level_cuts_no_row():
    divorced = {"marr": (1995, 6), "div": (2001, 6), "ved": (2003, 6), "ch1": (2004, 6), "marr2": (2005, 1)}
    survey = read_survey(people(divorced))
    rows = episode_table(survey, "TR11", "women", covariates=["MAR"], cpa=False)
    assert rows[["start", "stop", "event"]].to_numpy().tolist() == [[30, 31, 0], [31, 34, 1]]


def test_an_event_as_the_window_opens_counts_half():
    rows = episode_table(people({"marr": (2000, 6)}), "TR1", "women", cpa=False)
    assert rows[["weight", "start", "stop", "event"]].to_numpy().tolist() == [[0.5, 30, 30, 1]]


@pytest.mark.parametrize("suffix", ["csv", "dta", "parquet"])
def test_the_command_writes_each_format(tmp_path, suffix):
    out, survey = tmp_path / f"out.{suffix}", read_survey(EDGE_CASES, unknown=[9999])
    assert "holds single persons" in export(EDGE_CASES, "--unknown", 9999, "--out", out).stderr
    assert_same_counts(read_survey(out, unknown=[9999]), survey)

    export(EDGE_CASES, "--unknown", 9999, "--out", out, "--transition", "TR1", "--sex", "men", "--wl", 20)
    rows = {"csv": pd.read_csv, "dta": pd.read_stata, "parquet": pd.read_parquet}[suffix](out)
    assert list(rows)[:8] == ["person", "weight", "stratum", "psu", "start", "stop", "event", "cause"]
    events = split(survey, "TR1", "men", 20, True).matrix.groupby("EDU")["events"].sum()
    found = (rows["weight"] * rows["event"]).groupby(rows["EDU"].astype(str)).sum()
    np.testing.assert_allclose(found[events.index], events)
    assert list(tmp_path.iterdir()) == [out]


def test_a_country_brings_its_definitions_and_window(tmp_path):
    people({"town": "=A1", "marr": (1990, 6)}, {"town": "b"}).to_csv(tmp_path / "own.csv", index=False)
    config, out = tmp_path / "config.yaml", tmp_path / "out.csv"
    config.write_text(
        "define: {covariates: {start: {column: town}}}\n"
        "countries: {own: {survey: own.csv, wl: 20, min_respondents: 1, "
        "transitions: {TR1: {covariates: [start]}}}}"
    )
    export("--config", config, "--country", "own", "--out", out)
    assert pd.read_csv(out)["town"].tolist() == ["'=A1", "b"]
    export("--config", config, "--country", "own", "--out", out, "--transition", "tr1", "--sex", "women")
    assert pd.read_csv(out)[["start", "start_"]].to_numpy().tolist() == [[15, "'=A1"], [15, "b"]]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--out out.xlsx", "end the name in"),
        ("--out own.csv", "would be lost"),
        ("--out out.csv --transition TR1", "needs --sex"),
        ("--out out.csv --wl 10", "--wl goes with --transition"),
        ("--out out.csv --transition TR1 --sex men", "The survey has no men"),
        ("--out out.csv --transition TR1 --sex women --wl 0", "wl"),
    ],
)
def test_the_command_refuses_and_writes_nothing(tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    people({"marr": (1990, 6)}).to_csv("own.csv", index=False)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(MaplesError, match=message):
        export("own.csv", *flags.split())
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
