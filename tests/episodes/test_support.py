"""Who was interviewed: the population's rate, or the reason why not."""

import numpy as np
import pandas as pd
import pytest

from maples import MaplesError, fit_profile, read_survey
from maples.episodes.covariates import group_factor
from maples.episodes.define import extend
from maples.episodes.extras import Extras
from maples.episodes.split import split
from maples.survey.store import load_survey, save_survey
from tests.episodes.populations import counted, in_layout, lives, sums
from tests.surveys import people

EVERYONE = lives(1500)
FACTOR = {"all_women_factor": "factor"}


def ever_married():
    """With the exact factor, so that they stand for all of EVERYONE."""
    married = EVERYONE.dropna(subset="marr")
    factor = EVERYONE.groupby("birth")["weight"].sum() / married.groupby("birth")["weight"].sum()
    return in_layout(married.assign(factor=married["birth"].map(factor)))


def own(survey, *episodes):
    transition = extend({"transitions": {"own": {"episodes": list(episodes)}}}).transition("own")
    return split(survey, transition, "women", 50, True)


def estimated(survey):
    names = ("TR1", "TR6", "TR8", "TR11", "TR12")
    return [name for name in names if counted(survey, name).about["collected"]]


@pytest.mark.parametrize("cpa", [True, False])
@pytest.mark.parametrize(
    ("name", "covariate"), [("TR1", "CHI"), ("TR11", "MAR"), ("TR11", "COHORT"), ("TR12", "EDU")]
)
def test_the_factor_gives_back_the_population(name, covariate, cpa):
    sample = ever_married()
    ours = counted(read_survey(sample, columns=FACTOR), name, [covariate], cpa=cpa)
    truth = counted(read_survey(in_layout(EVERYONE)), name, [covariate], cpa=cpa)
    pd.testing.assert_frame_equal(
        sums(ours, covariate, "age") * sample["weight"].mean(),
        sums(truth, covariate, "age") * EVERYONE["weight"].mean(),
    )
    assert ours.matrix["cases"].sum() == truth.matrix["cases"].sum()


def test_what_the_factor_does_not_tell_is_not_estimated(tmp_path):
    save_survey(read_survey(ever_married(), columns=FACTOR), tmp_path / "survey.npz")
    survey = load_survey(tmp_path / "survey.npz")
    assert estimated(survey) == ["TR1", "TR11", "TR12"]
    assert "does not tell the date of leaving home" in counted(survey, "TR6").about["notes"][0]
    counts = counted(survey, "TR11", ["EDU", "MAR", "LIV"])
    assert [factor.name for factor in counts.factors if factor.codings] == ["MAR"]
    assert sum("is dropped, because it is not known" in note for note in counts.about["notes"]) == 2


def test_a_factor_of_1_is_no_factor():
    survey = read_survey(in_layout(EVERYONE).assign(factor=1), columns=FACTOR)
    assert estimated(survey) == ["TR1", "TR6", "TR8", "TR11", "TR12"]
    assert counted(survey, "TR1", ["EDU"]).factors[0].codings
    assert estimated(read_survey(ever_married().assign(factor=1), columns=FACTOR)) == ["TR12"]


def test_ever_married_women_without_a_factor():
    survey = read_survey(ever_married())
    assert estimated(survey) == ["TR12"]
    assert not own(survey, {"start": "birth", "event": "exit"}).about["collected"]
    profile = fit_profile(survey, "TR1", "women")
    assert (profile.status, profile.fit["events"]) == ("not_collected", 0)
    assert "all_women_factor" in profile.fit["notes"][0]
    assert "only for women who had married" in " ".join(counted(survey, "TR12").about["notes"])


def test_the_guess_needs_100_respondents_and_yields_to_the_setting():
    assert "TR1" in estimated(read_survey(ever_married()[:99]))
    assert "TR1" not in estimated(read_survey(ever_married()[:100]))
    assert "TR1" in estimated(read_survey(ever_married(), sample="all"))
    assert estimated(read_survey(in_layout(EVERYONE), sample="ever_married")) == ["TR12"]


def test_each_sex_is_judged_by_itself():
    men = in_layout(EVERYONE).assign(sex=1, id=lambda rows: rows["id"] + 10_000)
    survey = read_survey(pd.concat([men, ever_married()]))
    assert [counted(survey, "TR1", sex=sex).about["collected"] for sex in ("men", "women")] == [True, False]


def test_mothers():
    mothers = in_layout(EVERYONE.dropna(subset="ch1")).drop(columns=["ymarr", "mmarr"])
    survey = read_survey(mothers.assign(ypartn=mothers["ypartn"].where(mothers["id"] % 9 > 0)))
    assert estimated(survey) == ["TR8", "TR12"]
    assert "Only mothers" in counted(survey, "TR11").about["notes"][0]
    assert not own(survey, {"start": "partn", "event": "ch1"}).about["collected"]
    assert "who had a child" in " ".join(counted(survey, "TR8").about["notes"])


def test_only_recent_births():
    births = EVERYONE.filter(like="ch")
    recent = births.where(births > 12 * 2010) - 12 * 1900 + 1
    table = in_layout(EVERYONE.drop(columns=births.columns)).join(recent.add_prefix("b_"))
    columns = {"births": {"cmc": "b_ch{n}", "total": "parity"}}
    survey = read_survey(table.assign(parity=births.count(axis=1)), columns=columns)
    assert estimated(survey) == ["TR1", "TR6", "TR8"]
    assert "'parity'" in counted(survey, "TR14").about["notes"][0]
    counts = counted(survey, "TR1", ["CHI"])
    assert not counts.factors[0].codings
    assert "Number of children is dropped" in counts.about["notes"][-1]


def test_fifth_and_later_births():
    survey = read_survey(in_layout(EVERYONE))
    counts = own(survey, {"start": "ch5", "event": "ch6", "delay_months": 9})
    assert counts.matrix["cases"].sum() == EVERYONE["ch6"].count() > 100


@pytest.mark.parametrize(("unknown", "noted"), [(2, False), (3, True)])
def test_the_share_left_out(unknown, noted):
    rows = [{"ymarr": 9999}] * unknown + [{"ymarr": 2000}] * (20 - unknown) + [{"sex": 1}, {"weight": 0}]
    about = counted(read_survey(people(*rows, weight=1), unknown=[9999]), "TR1").about
    assert about["left_out"] == unknown / 20
    assert any("15% of the women are left out" in note for note in about["notes"]) == noted
    assert about["notes"][0] == "Rows of the file left out: 1 with no weight above 0."


@pytest.mark.parametrize(("ended_by", "cases"), [("separation", 1), ("death", 2), ("any", 3)])
def test_a_partners_death_ends_a_union_but_is_no_separation(ended_by, cases):
    ends = [{"diss": (2002, 1), "died": died} for died in (0, 1, 1)]
    survey = read_survey(people(*ends, {}, partn=(2000, 1)))
    counts = own(survey, {"start": "partn", "event": "diss", "ended_by": ended_by})
    assert counts.matrix["cases"].sum() == cases
    assert counts.matrix["exposure"].sum() == pytest.approx(3 * 2 + 5 + 5 / 12)
    assert counted(survey, "TR9").matrix["cases"].sum() == 1


def test_a_survey_that_does_not_tell_deaths_says_so():
    survey = read_survey(people({"partn": (2000, 1), "diss": (2002, 1)}))
    assert "counts as a separation" in counted(survey, "TR9").about["notes"][0]
    assert not own(survey, {"start": "partn", "event": "diss", "ended_by": "death"}).about["collected"]


def test_a_covariate_of_drawn_months_has_a_note():
    table = in_layout(EVERYONE)
    for survey, noted in ((read_survey(table), False), (read_survey(table.drop(columns="mmarr")), True)):
        notes = counted(survey, "TR11", ["EDU", "MAR"]).about["notes"]
        assert (
            any((note.kind, note.subject) == ("episodes.covariate_months_drawn", "MAR") for note in notes)
            == noted
        )


def test_a_covariates_own_factor():
    def factor_of(scale):
        entry = {"column": "town", "factor": {"column": "TownFactor", "scale": scale}}
        covariate = extend({"covariates": {"URBAN": entry}}).covariate("URBAN")
        table = people({"town": 1, "townfactor": 150}, {"town": 2, "townfactor": 100})
        return group_factor(
            read_survey(table, min_respondents=1, **Extras.of_covariates([covariate]).keywords), covariate
        )

    np.testing.assert_allclose(np.sort(factor_of(0.01)), [1, 1.5])
    for scale in (1, 0.001):
        with pytest.raises(MaplesError, match=r"URBAN\.factor.*scale"):
            factor_of(scale)
