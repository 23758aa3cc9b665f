"""Profiles by duration give back known rates, and say nothing of ages."""

import re

import numpy as np
import pytest

from benchmarks.durations import RISKS, marriages, rise_and_fall
from maples import fit_profile, read_survey
from maples.analyses.profiles.declaration import ANALYSIS
from maples.analyses.profiles.report.describe import describe
from maples.analyses.profiles.report.listing import listing
from maples.analyses.profiles.report.section import profiles_section
from maples.commands.choice import SurveyChoice
from maples.commands.fit import fit_command
from maples.config.load import parse_config
from maples.errors import MaplesError
from maples.report.section import load_section, save_section


def kinds(profile):
    return {note.kind.split(".")[1] for note in profile.fit["notes"]}


@pytest.fixture(scope="module")
def survey():
    return read_survey(marriages(40_000, rise_and_fall).assign(psu=lambda table: table["id"] % 400))


@pytest.mark.parametrize("model", ["separate", "joint", "smooth"])
def test_a_known_pattern_comes_back(survey, model):
    profile = fit_profile(survey, "TR2D", "women", wl=40, model=model, covariates=["EDU"])
    durations = np.arange(1, 16)
    for level, risk in RISKS.items():
        found = [profile.rate(duration, EDU=level) for duration in durations]
        np.testing.assert_allclose(found, risk * rise_and_fall(durations + 0.5), rtol=0.15)
    assert profile.table["age"].min() == 0 and set(profile.table["clock"]) == {"duration"}


def test_the_longest_durations_are_flattened_only_if_the_rate_has_died_down():
    def fitted(hazard):
        return fit_profile(marriages(2000, hazard), "TR2D", "women", wl=40, covariates=[], lft=True)

    steady, dying = fitted(lambda years: 0.02 + 0 * years), fitted(lambda years: 0.1 * np.exp(-years / 3))
    assert steady.table["cases"].tail(5).sum() < 5
    assert steady.fit["flattened"] == {"lft": False, "rgt": False}
    assert dying.fit["flattened"] == {"lft": False, "rgt": True}


def test_a_first_year_with_most_events_is_the_first_interval():
    table = marriages(6000, lambda years: np.where(years < 1, 0.5, 0.02))
    profile = fit_profile(table, "TR2D", "women", wl=40, covariates=["EDU"])
    assert profile.fit["knots"][0] == 1
    assert profile.rate(0, EDU="primary") / profile.rate(0, EDU="tertiary") == pytest.approx(
        1.3 / 0.7, rel=0.1
    )
    assert "steep_start" not in kinds(profile)


def test_a_start_that_the_curve_cannot_follow_has_a_note():
    table = marriages(6000, lambda years: np.where((years > 2) & (years < 3), 0.4, 0.02))
    assert "steep_start" in kinds(fit_profile(table, "TR2D", "women", wl=40, covariates=[]))


def test_the_command_draws_in_the_style_of_its_config(tmp_path):
    marriages(500, rise_and_fall).to_csv(tmp_path / "survey.csv", index=False)
    (tmp_path / "c.yaml").write_text("plots: {style: s.mplstyle}\ncountries: {x: {survey: survey.csv}}\n")
    (tmp_path / "s.mplstyle").write_text("figure.facecolor: 123456\n")
    choice = SurveyChoice(tmp_path / "survey.csv", tmp_path / "c.yaml", None, {})
    fit_command(choice, "TR2D", "women", {"wl": 40, "covariates": []}, tmp_path / "plot.svg")
    assert "#123456" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_options_on_the_clock_and_words_without_age(tmp_path):
    table = marriages(1500, rise_and_fall).assign(mmarr=np.nan, mdiv=np.nan)
    options = {"minage": 50, "maxage": 55, "imputations": 2, "rgt": False, "extrapolate_to": 45, "nmin": 250}
    profile = fit_profile(table, "TR2", "women", clock="duration", wl=40, **options)
    assert profile.table["age"].unique().tolist() == list(range(46))
    assert {"durations_drawn", "age_limits_unused", "not_in_life_tables", "dropped_thin"} <= kinds(profile)

    view = describe(profile, "italy")
    assert not view["published"]
    about_ages = ("profiles.age_limits_unused", "profiles.not_in_life_tables")
    view["notes"] = [note for note in view["notes"] if note.kind not in about_ages]
    save_section(profiles_section("x", {tmp_path / "profile.png": view}), tmp_path / "section.json")
    section = repr(load_section(tmp_path / "section.json"))
    labels = [axes.get_xlabel() for axes in profile.plot().axes]
    for text in (section, listing([profile]), *labels):
        assert not re.search(r"(?i)\bages?\b", text)
    with pytest.raises(MaplesError, match="no rate at duration 60"):
        profile.rate(60)


def test_only_profiles_by_age_are_built_on(tmp_path):
    transitions = {"TR12": {"clock": "duration"}, "TR9D": None}
    country = {"synthetic": {"rates": "italy"}, "transitions": transitions}
    settings = parse_config({"countries": {"x": country}}, tmp_path).countries["x"].settings_of(ANALYSIS)
    assert set(settings.selected) - set(settings.by_age) == {"TR12", "TR9D"}
    with pytest.raises(MaplesError, match="no clock 'time'"):
        fit_profile("unread.dat", "TR2", "women", clock="time")


@pytest.mark.parametrize(("wl", "noted"), [(5, True), (100, False)])
def test_cohorts_in_a_short_window_have_a_note(wl, noted):
    profile = fit_profile(marriages(3000, rise_and_fall), "TR1", "women", wl=wl, covariates=["COHORT"])
    assert any("`wl: 100`" in note for note in describe(profile)["cautions"]) == noted


def test_nsfg_divorces_beside_kaplan_meier(nsfg):
    wed, div, ved, asked = (nsfg.date(name) for name in ("marr", "div", "ved", "int"))
    known = np.isfinite(wed) & ~np.isnan(div + ved)
    end = np.minimum.reduce([div, ved, asked])[known]
    months, divorced, weight = end - wed[known], div[known] == end, nsfg.persons["weight"].to_numpy()[known]
    # A date is the middle of its month. So of those who leave in a month without a divorce, half count in it.
    at_risk = [
        weight[months >= month].sum() - weight[~divorced & (months == month)].sum() / 2
        for month in range(240)
    ]
    intact = np.cumprod(
        [1 - weight[divorced & (months == month)].sum() / at_risk[month] for month in range(240)]
    )
    profile = fit_profile(nsfg, "TR2D", "women", wl=100, covariates=[])
    for column, gap in (("raw_rate", 0.003), ("rate", 0.006)):
        ours = np.exp(-profile.table[column].cumsum())[:20]
        np.testing.assert_allclose(ours, intact[11::12], atol=gap)
