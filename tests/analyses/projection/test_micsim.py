"""The export for MicSim: its models against the life table, and its files in MicSim, where R has it."""

import shutil

import numpy as np
import pandas as pd
import pytest

from maples.analyses.projection.models import multistate_models
from maples.multistate.states import LIFE_TRANSITIONS, LifeState, state_space
from tests.analyses.official.fitted import fit_women, french_survey, french_women
from tests.analyses.projection.exported import ALL_BUT_WIDOWHOOD, export, rates_of, rscript
from tests.analyses.projection.lives import simulate_shares


def test_only_states_that_can_occur():
    states, moves = state_space(LIFE_TRANSITIONS)
    assert len(states) == 60
    assert {s.living for s in states if s.marital in ("married", "remarried")} == {
        "first_union",
        "second_union",
    }
    after = {m.transition: m.destination for m in moves if m.origin == states[0]}
    assert after["TR1"] == LifeState("first_union", "married", "childless")


@pytest.mark.parametrize("model", ["separate", "joint", "smooth"])
def test_a_cohort_has_the_shares_of_its_life_table_under_every_model(model):
    names = ("TR1", "TR6", "TR7", "TR8", "TR11", "TR12")
    profiles, tables = fit_women(french_survey(), names, model=model, cpa=model != "joint")
    for each in multistate_models(rates_of(profiles, tables)):
        if each.education in ("all", "tertiary"):
            shares = simulate_shares(each, 30_000, last_age=35).loc[[25, 35]]
            expected = tables.rows_of("women", each.education).loc[shares.index, shares.columns]
            np.testing.assert_allclose(shares, expected, atol=0.015)


def test_births_keep_the_relative_risk_of_a_partner():
    profiles, tables = fit_women(french_survey(), ("TR6", "TR7", "TR8", "TR11"), ["LIV"], model="smooth")
    model = multistate_models(rates_of(profiles, tables))[0]
    first_births = next(profile for profile in profiles if profile.fit["transition"] == "TR11")

    def rate(living):
        own = ("TR11", LifeState(living, "any_marital", "childless"))
        (curve,) = [c for move, c in zip(model.moves, model.curve_of_move, strict=True) if move[:2] == own]
        return model.rates[curve, list(model.age).index(27)]

    risk = first_births.rate(27, LIV="partner") / first_births.rate(27, LIV="no_partner")
    assert risk > 2
    assert rate("first_union") / rate("alone") == pytest.approx(risk)


def test_states_differ_as_the_combinations_do_and_not_as_a_product_of_separate_risks():
    profiles, tables = fit_women(french_survey(), ["TR11"], ["MAR", "LIV"])
    (rates,) = rates_of(profiles, tables)
    (smooth,), _ = fit_women(french_survey(), ["TR11"], ["MAR", "LIV"], model="smooth")
    couple, single = (
        {"MAR": "first_marriage", "LIV": "partner"},
        {"MAR": "never_married", "LIV": "no_partner"},
    )
    at_27 = list(rates.age).index(27)
    risk = smooth.rate(27, **couple) / smooth.rate(27, **single)
    assert rates.of(couple)[at_27] / rates.of(single)[at_27] == pytest.approx(risk)


def test_a_survey_without_leaving_home(nsfg):
    profiles, tables = fit_women(nsfg, ("TR1", "TR2", "TR6", "TR9", "TR11", "TR12"), wl=10)
    model = multistate_models(rates_of(profiles, tables))[0]
    assert {state.living for state in model.states} == {"any_living"}
    shares = simulate_shares(model, 30_000, last_age=35).loc[35]
    np.testing.assert_allclose(shares, tables.rows_of("women", "all").loc[35, shares.index], atol=0.015)


@pytest.fixture(scope="module")
def micsim():
    if not shutil.which("Rscript") or rscript("-e", "library(MicSim)").returncode:
        pytest.skip("needs R and its package MicSim")


def test_micsim_runs_a_model_whose_moves_change_two_parts_of_a_state(micsim, tmp_path):
    folder = export(rates_of(*french_women(ALL_BUT_WIDOWHOOD)), tmp_path / "micsim")
    done = rscript(folder / "example.R", "women", "all", 100, tmp_path / "shares.csv", 24)
    assert done.returncode == 0, done.stderr
    assert 0.02 < pd.read_csv(tmp_path / "shares.csv", index_col="age").loc[24, "married"] < 0.4


def test_micsim_builds_the_same_matrix_from_the_moves(micsim, tmp_path):
    folder = export(rates_of(*french_women(ALL_BUT_WIDOWHOOD)), tmp_path / "micsim")
    script = """
        source("rates.R")
        model <- micsimModel("women", "tertiary")
        own <- model$transitionMatrix
        built <- MicSim::buildTransitionMatrix(model$allTransitions, absTransitions, model$stateSpace)
        stopifnot(built[rownames(own), colnames(own)] == own)
    """
    done = rscript("-", input=script, cwd=folder)
    assert done.returncode == 0, done.stderr


def test_micsim_agrees_with_our_engine_and_the_life_table(micsim, tmp_path):
    """With three transitions, as MicSim's time grows with them. benchmarks/micsim.py has all."""
    profiles, tables = french_women(("TR1", "TR11", "TR12"))
    rates, lives = rates_of(profiles, tables), 2000
    folder = export(rates, tmp_path / "my export")
    done = rscript(folder / "example.R", "women", "tertiary", lives, tmp_path / "shares.csv", 35)
    assert done.returncode == 0, done.stderr
    theirs = pd.read_csv(tmp_path / "shares.csv", index_col="age").loc[35]
    assert list(theirs.index) == ["married", "birth1", "birth2"]

    (model,) = [each for each in multistate_models(rates) if each.education == "tertiary"]
    ours = simulate_shares(model, 100_000, last_age=35).loc[35]
    assert (abs(theirs - ours) < 3 * np.sqrt(ours * (1 - ours) / lives)).all()
    np.testing.assert_allclose(theirs, tables.rows_of("women", "tertiary").loc[35, theirs.index], atol=0.08)
