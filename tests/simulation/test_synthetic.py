import numpy as np
import pandas as pd
import pytest

from benchmarks.recovery import errors
from maples import read_survey, synthetic_survey
from maples.config.load import load_config
from maples.episodes.split import split
from maples.estimation.rows import model_rows
from maples.resources import PUBLISHED, ROOT
from tests.surveys import cases


@pytest.fixture(scope="module")
def shipped():
    countries = load_config(ROOT / "config.yaml").countries
    return {
        key: (country, read_survey(synthetic_survey(**country.surveys[""].synthetic)))
        for key, country in countries.items()
    }


def test_the_shipped_config_has_the_published_options_and_enough_events(shipped):
    enough = 0
    for run in pd.read_csv(PUBLISHED / "runs.csv").itertuples():
        country, survey = shipped[run.country]
        (options,) = country.settings["profiles"].requests[run.transition].windows
        for name in ("wl", "minage", "maxage", "nmin", "lft", "rgt"):
            assert getattr(options, name) == getattr(run, name), (run, name)
        events = model_rows(split(survey, run.transition, run.sex, run.wl, True), options).events.sum()
        enough += events >= run.nmin and not np.isnan(run.knot1)
    assert enough >= 70


def test_each_survey_has_the_gaps_of_the_real_one(shipped):
    france, italy, netherlands = (survey for _, survey in shipped.values())
    assert [survey.about["ages"] for survey in (france, netherlands)] == [[18, 79], [18, 63]]
    assert "diss" in france.collected["men"] - italy.collected["men"]
    assert "ch1" in netherlands.collected["women"] - netherlands.collected["men"]
    assert cases(italy, "months_drawn", "exit") == np.isfinite(italy.answers.spans["exit"].first).sum()
    assert 300 > cases(france, "months_drawn", "exit") > 0
    assert cases(france, "after_interview") > 0
    assert france.synthetic


def test_lives_hang_together(shipped):
    survey = shipped["france"][1]
    dates = pd.DataFrame(dict(survey.dates))[
        survey.answers.spans["ch2"].width + survey.answers.spans["ch1"].width == 0
    ]
    assert (dates["ch2"] - dates["ch1"]).min() >= 9
    assert (dates["partn"] > dates["marr"]).sum() == 0
    divorced = dates[np.isfinite(dates["div"])]
    assert (divorced["diss"] // 12 > divorced["div"] // 12).sum() == 0


def test_the_published_rates_come_back():
    found = pd.Series(dict(errors("netherlands", 100_000)))
    assert len(found) >= 20
    assert found.median() < 0.05


def test_the_seed_decides():
    assert synthetic_survey("italy", 51, 1).equals(synthetic_survey("italy", 51, 1))
    assert not synthetic_survey("italy", 51, 1).equals(synthetic_survey("italy", 51, 2))
    assert len(synthetic_survey("italy", 51)) == 51
